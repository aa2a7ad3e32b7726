import loadHighs from "highs";

const highs = await loadHighs({ print: () => {}, printErr: () => {} });

/** No variable goes past this, so every LP has an optimum. */
export const BOX = 1e6;

/** A sum is a list of [coefficient, variable]. Variable 0 is always 1. */
const ONE = 0;
export const times = (factor, sum) => sum.map(([coefficient, variable]) => [factor * coefficient, variable]);
export const constant = (value) => [[value, ONE]];
const difference = (left, right) => [...left, ...times(-1, typeof right === "number" ? constant(right) : right)];
export const atMost = (left, right) => ({ sum: difference(left, right), lower: -Infinity, upper: 0 });
export const atLeast = (left, right) => ({ sum: difference(left, right), lower: 0, upper: Infinity });
export const equal = (left, right) => ({ sum: difference(left, right), lower: 0, upper: 0 });

const sumAt = (sum, values) =>
  sum.reduce((total, [coefficient, variable]) => total + coefficient * values[variable], 0);

/** Linear rows, and choices between sets of rows. It is solved by trying the choices: no binary, and no big M. */
export class Choices {
  count = 1;
  rows = [];
  choices = [];

  variable() {
    return [[1, this.count++]];
  }

  require(...rows) {
    this.rows.push(...rows);
  }

  either(...options) {
    this.choices.push(options);
  }

  /** The least value of a sum, and whether the box holds it. Absent if no choice is feasible. */
  minimise(objective) {
    const all = [...this.rows, ...this.choices.flat(2)];
    const model = this.load(objective, all);
    let best = null;
    const explore = (chosen, open) => {
      const active = new Set([...this.rows, ...chosen]);
      model.changeRowsBounds(
        { kind: "range", from: 0, to: all.length - 1 },
        Float64Array.from(all, (row) => (active.has(row) ? row.lower : -Infinity)),
        Float64Array.from(all, (row) => (active.has(row) ? row.upper : Infinity)),
      );
      const values = optimum(model);
      if (!values) return;
      const value = sumAt(objective, values);
      if (best && value >= best.value - 1e-9) return;
      const holds = ({ sum, lower, upper }) => sumAt(sum, values) >= lower - 1e-7 && sumAt(sum, values) <= upper + 1e-7;
      const broken = open.find((options) => !options.some((rows) => rows.every(holds)));
      if (!broken) best = { value, isBoxed: values.some((amount) => amount > BOX / 10) };
      const rest = open.filter((options) => options !== broken);
      for (const rows of broken ?? []) explore([...chosen, ...rows], rest);
    };
    explore([], this.choices);
    model.dispose();
    return best ?? undefined;
  }

  load(objective, rows) {
    const dense = (sum) => {
      const coefficients = new Float64Array(this.count);
      for (const [coefficient, variable] of sum) coefficients[variable] += coefficient;
      return coefficients;
    };
    const entries = rows.map(({ sum }) => [...dense(sum).entries()].filter(([, value]) => value !== 0));
    const starts = [0];
    for (const row of entries) starts.push(starts.at(-1) + row.length);
    const shape = { numCols: this.count, numRows: rows.length };
    const model = highs.createModel();
    model.options.set({ output_flag: false, presolve: "off" });
    model.passModel({
      ...shape,
      colCost: dense(objective),
      colLower: new Float64Array(this.count).fill(1, ONE, ONE + 1),
      colUpper: new Float64Array(this.count).fill(BOX).fill(1, ONE, ONE + 1),
      rowLower: Float64Array.from(rows, ({ lower }) => lower),
      rowUpper: Float64Array.from(rows, ({ upper }) => upper),
      matrix: {
        format: "csr",
        ...shape,
        starts: Int32Array.from(starts),
        indices: Int32Array.from(entries.flat(), ([variable]) => variable),
        values: Float64Array.from(entries.flat(), ([, value]) => value),
      },
    });
    return model;
  }
}

function optimum(model) {
  const { optimal, infeasible } = highs.constants.modelStatus;
  for (const isWarm of [true, false]) {
    if (!isWarm) model.clearSolver();
    model.raw.run();
    if (model.getModelStatus() === optimal) return model.getSolution().colValue;
    if (model.getModelStatus() === infeasible) return undefined;
  }
  throw new Error(`the reference LP ended with status ${model.getModelStatus()}`);
}
