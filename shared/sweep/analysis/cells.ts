import type { Study } from "../../study/study.ts";
import type { ScenarioSummary } from "../records/summary.ts";

export type Shape = Pick<Study, "axes" | "sample" | "pareto">;
export type Held = Pick<ScenarioSummary, "case" | "parameters" | "point">;

/** One case, grid point and front point, in every sample. Without a sample, that is one scenario. */
export type Cell = readonly ScenarioSummary[];

/** The cells along one axis of the grid, with everything else held. */
export interface Line {
  readonly key: string;
  readonly values: readonly unknown[];
  readonly held: Held;
  readonly cells: readonly Cell[];
}

/** With more lines than this along an axis, only those through the middle of the other axes are given. */
const MAX_LINES = 500;

/** In the order of the scenarios. */
export function cellsOf({ sample, pareto }: Shape, scenarios: readonly ScenarioSummary[]): Cell[] {
  const [samples, points] = [sample?.size ?? 1, pareto?.points ?? 1];
  return Array.from({ length: scenarios.length / samples }, (_, cell) => {
    const first = (cell - (cell % points)) * samples + (cell % points);
    return Array.from({ length: samples }, (_, index) => scenarios[first + index * points]!);
  });
}

/** A cell's place, less what varies within it and less `along`. */
export function heldIn({ sample }: Shape, [first]: Cell, along?: string): Held {
  const { case: name, parameters, point } = first!;
  const kept = Object.entries(parameters).filter(([key]) => key !== along && !sample?.keys.includes(key));
  return {
    ...(name !== undefined && { case: name }),
    parameters: Object.fromEntries(kept),
    ...(point !== undefined && { point }),
  };
}

export function linesOf(shape: Shape, cells: readonly Cell[]): Line[] {
  const { axes, pareto } = shape;
  // The last axis changes fastest, so a step along an axis is a fixed stride.
  const strides = axes.map((_, axis) =>
    axes.slice(axis + 1).reduce((stride, { values }) => stride * values.length, pareto?.points ?? 1),
  );
  const position = (index: number, axis: number): number =>
    Math.floor(index / strides[axis]!) % axes[axis]!.values.length;

  return axes.flatMap(({ key, values }, axis) => {
    if (values.length < 2) return [];
    const isCentral = (index: number): boolean =>
      axes.every((other, at) => at === axis || position(index, at) === Math.floor((other.values.length - 1) / 2));
    const takesAll = cells.length / values.length <= MAX_LINES;
    return cells.flatMap((first, index) => {
      if (position(index, axis) !== 0 || !(takesAll || isCentral(index))) return [];
      const along = values.map((_, step) => cells[index + step * strides[axis]!]!);
      return { key, values, held: heldIn(shape, first, key), cells: along };
    });
  });
}
