import { type Cell, type Row, refuseOversizedGrid } from "../cells/grid.ts";
import { MINUTE } from "../cells/zones.ts";
import type { Format } from "../providers/format.ts";

/** One series of a format that says what its numbers are, so that no header has to be looked for. */
export interface Channel {
  readonly format: Format;
  readonly name: string;
  /** What else `column` may call it. */
  readonly otherNames: readonly string[];
  /** The names of the cells that follow a row's value, and tell its meter from others. */
  readonly labels: readonly string[];
  /** Each has the start in milliseconds since 1970, the length in minutes, the value, its unit, and the labels. */
  readonly rows: Row[];
  readonly lines: number[];
}

export interface Interval {
  readonly start: number;
  readonly length: number;
  readonly value: Cell;
  readonly unit: string;
  readonly line: number;
}

/** Gathers a file's intervals by channel, within the limits on size. */
export class Channels {
  private readonly byName = new Map<string, Channel>();
  private rows = 0;

  /** The channel of that name, which is made if it is new. */
  open({ format, ...channel }: Omit<Channel, "rows" | "lines">): Channel {
    if (!this.byName.has(channel.name)) {
      refuseOversizedGrid({ columns: this.byName.size + 1 });
      const fixed = { stamps: "start", decimal: "ungrouped", lengthColumn: 1 } as const;
      this.byName.set(channel.name, { ...channel, format: { ...format, ...fixed }, rows: [], lines: [] });
    }
    return this.byName.get(channel.name)!;
  }

  add(channel: Channel, { start, length, value, unit, line }: Interval, labels: readonly string[] = []): void {
    refuseOversizedGrid({ rows: ++this.rows });
    channel.rows.push([start, length / MINUTE, value, unit, ...labels]);
    channel.lines.push(line);
  }

  list(): Channel[] {
    return [...this.byName.values()].filter(({ rows }) => rows.length > 0);
  }
}
