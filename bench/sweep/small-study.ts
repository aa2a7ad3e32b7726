import type { Summary } from "../../shared/sweep/records/summary.ts";

/** An hour's 100 kW of heat, from a boiler or a heat pump: about the smallest study there is. */
export const SMALL_STUDY = JSON.stringify({
  parameters: { gasPrice: 0.03 },
  time: { weight: 1 },
  carriers: { heat: { demand: 100 }, power: { import: { price: 0.15 } }, gas: { import: { price: "gasPrice" } } },
  technologies: {
    boiler: { kind: "converter", input: "gas", outputs: { heat: 0.95 }, size: 2000 },
    heatPump: { kind: "converter", input: "power", outputs: { heat: 4 }, size: 2000 },
  },
  solver: { gap: 0 },
});

/** For `--set`. */
export const gridOf = (points: number): string => `sweep.grid.gasPrice={from: 0.01, to: 0.06, points: ${points}}`;

/** A benchmark of wrong answers is worth nothing. */
export function checkAnswers({ scenarios }: Summary, count: number): void {
  const right = scenarios.filter(({ cost = Number.NaN, parameters }) => {
    const expected = 100 * Math.min(Number(parameters.gasPrice) / 0.95, 0.15 / 4);
    return Math.abs(cost - expected) <= 1e-6 * expected;
  });
  if (right.length !== count) throw new Error(`only ${right.length} of ${count} scenarios have the right cost`);
}
