// `tilted(ghi, tilt, azimuth)` over a study's steps.
import type { Finding } from "../../schema/problems.ts";
import { HOUR } from "../../series/cells/zones.ts";
import type { Coordinates, LoadedSeries, SeriesSet } from "../../series/types.ts";
import { acos } from "../../system/portable-math.ts";
import {
  ExpressionError,
  highest,
  isSameProfile,
  isZero,
  lowest,
  type Profile,
  valueAt,
} from "../../system/profile.ts";
import type { Time } from "../../system/system.ts";
import { type Direction, facing, type Sun, sunAt } from "./position.ts";
import { onPlane, type Sky, skyOf } from "./sky.ts";

/** No sun reaches this in kW/m², and every day's does in W/m². */
const SURELY_WATTS = 10;
/** Mornings and afternoons differ in their clouds, but by less than this. */
const NOTICEABLE_HOURS = 0.6;
const KEPT_SKIES = 4;

/** The light in each of the `parts` of every step. */
interface Skies {
  readonly place: Coordinates;
  readonly parts: number;
  readonly skies: readonly Sky[];
  /** What 1 kW/m² is in the study's series. */
  readonly unit: number;
  /** How much later than the sun the light comes. */
  readonly lateHours: number;
}

/** A sweep over tilt or direction has the same skies throughout, and they are nearly all of the work. */
const latest: { readonly key: string; readonly ghi: Float64Array; readonly skies: Skies }[] = [];

/** The sun over one scenario's place and steps. */
export class Sunlight {
  /** Has one once some light was found not to keep time with the sun. */
  readonly warnings: Finding[] = [];

  constructor(
    private readonly time: Time,
    private readonly series: SeriesSet,
    private readonly written: { readonly location?: Coordinates | undefined; readonly timezone?: string | undefined },
  ) {}

  tilted(ghi: Profile, tilt: Profile, azimuth: Profile): Profile {
    if (lowest(tilt) < 0 || highest(tilt) > 180) throw new ExpressionError("a tilt is from 0 (level) to 180 degrees");
    if (lowest(azimuth) < 0 || highest(azimuth) > 360) {
      throw new ExpressionError("an azimuth is from 0 to 360 degrees, with 90 for east and 180 for south");
    }
    if (isZero(tilt)) return ghi;
    if (this.time.typicalPeriods) {
      throw new ExpressionError(
        "tilted needs dates, which typicalPeriods do not define. Give the sun on the plane, with a tilt of 0",
      );
    }
    const light = this.skiesOf(typeof ghi === "number" ? new Float64Array(this.time.steps).fill(ghi) : ghi);
    const fixed = typeof tilt === "number" && typeof azimuth === "number" ? facing(tilt, azimuth) : undefined;
    this.checkTiming(light, fixed);
    const { parts, skies, unit } = light;
    return new Float64Array(this.time.steps).map((_, step) => {
      const plane = fixed ?? facing(valueAt(tilt, step), valueAt(azimuth, step));
      let sum = 0;
      for (let part = 0; part < parts; part++) sum += onPlane(skies[step * parts + part]!, plane);
      return (unit * sum) / parts;
    });
  }

  onFinerSteps(parts: number): Sunlight {
    const { steps, stepHours } = this.time;
    return new Sunlight(
      { ...this.time, steps: steps * parts, stepHours: stepHours / parts },
      this.series,
      this.written,
    );
  }

  private skiesOf(ghi: Float64Array): Skies {
    const file = this.fileOf(ghi);
    const place = this.written.location ?? file?.place;
    if (!place) {
      throw new ExpressionError(
        "tilted needs a place, and the files give none or several: add location: { latitude, longitude }, or use a tilt of 0",
      );
    }
    const start = this.firstInstant(place) + (file?.sunLag ?? 0) * HOUR;
    const key = JSON.stringify([place, start, this.time.stepHours]);
    let skies = latest.find((each) => each.key === key && isSameProfile(ghi, each.ghi))?.skies;
    if (!skies) {
      skies = skiesOver(ghi, place, start, this.time.stepHours);
      latest.unshift({ key, ghi, skies });
      latest.splice(KEPT_SKIES);
    }
    return skies;
  }

  /** The weather file that some light is from: its own, or else one of those that agree on their place. */
  private fileOf(ghi: Float64Array): LoadedSeries | undefined {
    const all = [...this.series.series.values()];
    const placed = all.filter(({ place }) => place);
    const agree = new Set(placed.map(({ place }) => JSON.stringify(place))).size === 1;
    return placed.find(({ values }) => values === ghi) ?? (agree ? placed[0] : undefined);
  }

  private checkTiming({ lateHours, place }: Skies, plane: Direction | undefined): void {
    // A plane that faces east or west gains or loses the most by it.
    if (Math.abs(lateHours) * (1 + 2 * Math.abs(plane?.east ?? 0)) <= NOTICEABLE_HOURS) return;
    const [when, favoured] = lateHours > 0 ? ["after", "west"] : ["before", "east"];
    const message =
      `the light given to tilted comes about ${Math.round(60 * Math.abs(lateHours))} minutes ${when} the sun at latitude ` +
      `${place.latitude}, longitude ${place.longitude}, which favours planes that face ${favoured}: check the ` +
      "location, and the timezone and stamps of its file";
    this.warnings[0] = { path: [this.written.location ? "location" : "series"], atKey: true, message };
  }

  /** The sun keeps to the files' own dates. Times with no zone are taken as the standard time of the nearest meridian. */
  private firstInstant({ longitude }: Coordinates): number {
    const { start, isZoneKnown } = this.series;
    const { epochMs } = start ?? this.time.start!;
    return isZoneKnown || this.written.timezone !== undefined ? epochMs : epochMs - Math.round(longitude / 15) * HOUR;
  }
}

/** A step of over an hour is cut into hours, which share its light as they share that outside the atmosphere. */
function skiesOver(ghi: Float64Array, place: Coordinates, start: number, stepHours: number): Skies {
  const parts = Math.ceil(stepHours);
  const unit = highest(ghi) > SURELY_WATTS ? 1000 : 1;
  const skies = [...ghi].flatMap((light, step) => {
    const suns = Array.from({ length: parts }, (_, part) =>
      sunAt(start + (step + (part + 0.5) / parts) * stepHours * HOUR, place),
    );
    const height = ({ up }: Sun): number => Math.max(up, 0);
    const meanHeight = suns.reduce((sum, sun) => sum + height(sun), 0) / parts;
    return suns.map((sun) => skyOf((light / unit) * (meanHeight > 0 ? height(sun) / meanHeight : 1), sun));
  });
  return { place, parts, skies, unit, lateHours: lateness(skies, place) };
}

/** The sun's mean hour angle, weighted by the light. It is 0 where the light is centred on solar noon. */
function lateness(skies: readonly Sky[], { latitude }: Coordinates): number {
  const equator = facing(Math.abs(latitude), latitude >= 0 ? 180 : 0);
  let [west, noon] = [0, 0];
  for (const { sun, global } of skies) {
    west -= global * sun.east;
    noon += global * (sun.north * equator.north + sun.up * equator.up);
  }
  if (west === 0) return 0;
  return (Math.sign(west) * acos(noon / Math.sqrt(west * west + noon * noon)) * 12) / Math.PI;
}
