/** A series that the study takes from a file. `file` has the names to hand to the `ReadFile`. */
export interface FileSeries {
  readonly file: string | readonly string[];
  readonly column: string;
  /** By column, the text or texts that a row's cell must begin with. */
  readonly where?: Readonly<Record<string, string | readonly string[]>> | undefined;
  readonly cumulative?: boolean | undefined;
  readonly sheet?: string | undefined;
  readonly unit?: string | undefined;
  readonly timezone?: string | undefined;
  readonly dateOrder?: "dayFirst" | "monthFirst" | undefined;
  readonly decimal?: "point" | "comma" | undefined;
  readonly stamps?: "start" | "end" | undefined;
  readonly typicalYear?: boolean | undefined;
  readonly year?: number | undefined;
  readonly fill?: "interpolate" | "previousDay" | number | undefined;
}

/** A file's column, or a list with one number for each step. */
export type SeriesSource = FileSeries | readonly number[];

/** Gives a file's bytes, or rejects with an error whose message is the cause in plain words. */
export type ReadFile = (file: string) => Promise<Uint8Array>;

/** Something wrong or doubtful about one series. */
export interface SeriesProblem {
  readonly series: string;
  /** The key of the series' entry in the study that is at fault or would mend it. */
  readonly key?: string;
  readonly message: string;
  /** The place in the data file, where there is one. Lines and columns count from 1. */
  readonly at?: { readonly file: string; readonly line: number; readonly column: number };
}

/** In degrees north and east. */
export interface Coordinates {
  readonly latitude: number;
  readonly longitude: number;
}

export interface LoadedSeries {
  /** The mean over each step, in kW, price per kWh, kW/m² or °C where a unit is known. */
  readonly values: Float64Array;
  /** What was done to it, in order and in plain words. */
  readonly notes: readonly string[];
  /** Hours of gaps that `fill` closed. */
  readonly filledHours: number;
  /** Where a weather file says that it is from. */
  readonly place?: Coordinates;
  /** Hours from the middle of its rows to the moment at which it saw the sun. */
  readonly sunLag?: number;
  /** Present where several rows were averaged into each step: how many, and the means over that many parts of a step. */
  readonly finer?: { readonly rowsPerStep: number; meansOver(parts: number): Float64Array };
}

/** When the horizon begins, where some series has times. */
export interface HorizonStart {
  readonly epochMs: number;
  /** The zone in which to show times, as luxon names it. */
  readonly zone: string;
}

/** Every series on one time axis. With any `problems`, the other fields hold only what could be read. */
export interface SeriesSet {
  /** 0 when there is no series. */
  readonly steps: number;
  readonly start?: HorizonStart;
  /** Whether any file's clock is known. If none is, `start` reads their stamps as UTC. */
  readonly isZoneKnown?: boolean;
  readonly series: ReadonlyMap<string, LoadedSeries>;
  readonly problems: readonly SeriesProblem[];
  readonly warnings: readonly SeriesProblem[];
}
