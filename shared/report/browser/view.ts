import { gunzipSync, strFromU8 } from "fflate";
import type { SampleSensitivity } from "../../sweep/records/summary.ts";
import {
  type Chunk,
  DETAILS_IN_CHUNK,
  type Detail,
  type Look,
  type Packed,
  type Plant,
  type Quantity,
  type ShownDispatch,
  type SiteMap,
  type Table,
} from "../page/data.ts";
import { lackOf } from "../page/economics.ts";
import { amount, settingOf } from "../page/format.ts";
import { kneeOf } from "../page/knee.ts";
import { Layout } from "../page/layout.ts";
import { Names } from "../page/names.ts";

export function unpack<T>(text: string | undefined): T | undefined {
  if (text === undefined) return undefined;
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return JSON.parse(strFromU8(gunzipSync(bytes)));
}

/** The results, and what the reader has chosen to see of them. */
export class View {
  readonly layout: Layout;
  readonly plants: ReadonlyMap<string, Plant>;
  readonly cost: Quantity;
  readonly names: Names;
  chosen: number;
  /** The dimensions that are narrowed to the chosen row's value. */
  readonly filtered = new Set<number>();
  private readonly settings = new Map<string, number>();

  constructor(
    readonly table: Table,
    private readonly packed: Omit<Packed, "table"> = { details: {}, dispatches: {} },
    private readonly onChange: () => void = () => {},
  ) {
    this.layout = new Layout(table.dimensions.map(({ labels }) => labels.length));
    this.plants = new Map(table.plants);
    this.names = new Names(table.labels);
    this.cost = table.quantities[0]!;
    this.chosen = table.opensOn;
  }

  choose(row: number): void {
    this.chosen = row;
    this.onChange();
  }

  /** With no position, every value is shown again. */
  filter(side: number, position: number | undefined): void {
    if (position === undefined) this.filtered.delete(side);
    else this.filtered.add(side);
    this.choose(position === undefined ? this.chosen : this.layout.moved(this.chosen, side, position));
  }

  /** Any other control's value, by the control's id. */
  setting(id: string, fallback: number): number {
    return this.settings.get(id) ?? fallback;
  }

  setter(id: string): (value: number) => void {
    return (value) => {
      this.settings.set(id, value);
      this.onChange();
    };
  }

  /** What sets a row apart, leaving out some dimensions. */
  describe(row: number, ...without: number[]): string {
    const settings = this.table.dimensions.flatMap((dimension, side) =>
      without.includes(side) ? [] : [settingOf(dimension, this.layout.position(row, side))],
    );
    return settings.join(", ");
  }

  /** A row's figure, or why it has none. */
  textOf(quantity: Quantity, row: number): string {
    const value = quantity.values[row]!;
    if (value !== null) return amount(value);
    if (this.cost.values[row] === null) return this.table.statuses[row]!;
    // Only a design whose baseline has a design has a saving.
    const saving = this.table.quantities.find(({ kind }) => kind === "economics");
    return saving?.values[row] === null ? "–" : lackOf(quantity);
  }

  /** The names of the rows that stand out on the chosen front. */
  landmarks(): Map<number, string> {
    const { front, quantities, dimensions } = this.table;
    const costOf = (row: number): number => this.cost.values[row]!;
    const rows = front ? this.layout.line(this.chosen, dimensions.length - 1).filter((row) => front.has[row]) : [];
    if (rows.length < 2) return new Map();
    rows.sort((a, b) => costOf(a) - costOf(b));
    const knee = kneeOf(rows, costOf, (row) => quantities[front!.against]!.values[row]!);
    const names = new Map([
      [rows[0]!, "cheapest"],
      [rows.at(-1)!, "cleanest"],
    ]);
    return knee === undefined ? names : names.set(knee, "knee");
  }

  indices(row: number): readonly SampleSensitivity[] {
    const side = this.table.dimensions.findIndex(({ kind }) => kind === "sample");
    return side < 0 ? [] : this.table.indices[this.layout.moved(row, side, 0)]!;
  }

  lookOf(plant: string): Look {
    return this.table.looks[this.plants.get(plant)!.look]!;
  }

  detail(row: number): { detail?: Detail | undefined; map?: SiteMap | undefined } {
    const chunk = unpack<Chunk>(this.packed.details[Math.floor(row / DETAILS_IN_CHUNK)]);
    const detail = chunk?.details[row % DETAILS_IN_CHUNK];
    return { detail, map: detail?.map === undefined ? undefined : chunk!.maps[detail.map] };
  }

  dispatch(row: number): ShownDispatch | undefined {
    return unpack(this.packed.dispatches[row]);
  }
}
