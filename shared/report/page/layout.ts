/** Scenarios in a list, as a box with a side for each dimension. The last changes fastest. */
export class Layout {
  readonly size: number;
  private readonly strides: readonly number[];

  constructor(readonly lengths: readonly number[]) {
    const product = (some: readonly number[]): number => some.reduce((a, b) => a * b, 1);
    this.strides = lengths.map((_, side) => product(lengths.slice(side + 1)));
    this.size = product(lengths);
  }

  position(row: number, side: number): number {
    return Math.floor(row / this.strides[side]!) % this.lengths[side]!;
  }

  rowAt(positions: readonly number[]): number {
    return positions.reduce((row, position, side) => row + position * this.strides[side]!, 0);
  }

  moved(row: number, side: number, position: number): number {
    return row + (position - this.position(row, side)) * this.strides[side]!;
  }

  /** The rows that differ from this one along one side only, and itself. */
  line(row: number, side: number): number[] {
    return Array.from({ length: this.lengths[side]! }, (_, position) => this.moved(row, side, position));
  }
}

/** Keeps both ends. */
export function evenlyPicked<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  const stride = (items.length - 1) / Math.max(1, most - 1);
  return Array.from({ length: most }, (_, index) => items[Math.round(index * stride)]!);
}

/** An even pick of ascending numbers, and those of `kept` that are among them. */
export function pickedWith(numbers: readonly number[], most: number, kept: readonly number[]): number[] {
  const picked = new Set([...evenlyPicked(numbers, most), ...kept.filter((number) => numbers.includes(number))]);
  return [...picked].sort((a, b) => a - b);
}

export function upTo(count: number): number[] {
  return [...Array(count).keys()];
}

/** Whether a figure differs between rows by more than the solver's rounding, or some have it and others do not. */
export function varies(values: readonly (number | null)[]): boolean {
  const [low, high] = [Math.min, Math.max].map((pick, end) =>
    values.reduce(
      (most: number, value) => (value === null ? most : pick(most, value)),
      end === 0 ? Infinity : -Infinity,
    ),
  ) as [number, number];
  return low <= high && (values.includes(null) || high - low > 1e-7 * Math.max(-low, high));
}

export interface Swing {
  /** The rows with the lowest and the highest value. */
  readonly low: number;
  readonly high: number;
  readonly width: number;
  readonly withoutDesign: number;
}

/** How far a figure moves over some rows. Absent unless two of them have a design. */
export function swingOver(rows: readonly number[], valueAt: (row: number) => number | null): Swing | undefined {
  const known = rows.filter((row) => valueAt(row) !== null);
  if (known.length < 2) return undefined;
  const low = known.reduce((a, b) => (valueAt(b)! < valueAt(a)! ? b : a));
  const high = known.reduce((a, b) => (valueAt(b)! > valueAt(a)! ? b : a));
  return { low, high, width: valueAt(high)! - valueAt(low)!, withoutDesign: rows.length - known.length };
}
