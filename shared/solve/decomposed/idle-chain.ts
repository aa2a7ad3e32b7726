import type { RunOptions } from "../../milp/highs.ts";
import { INFINITY, type Program } from "../../milp/program.ts";
import type { Block, Tangent } from "./block.ts";

/** The balance of a carrier that only idle plant gives and takes: its row in each step, and the hours that each stands for. */
export interface InnerBalance {
  readonly rows: readonly number[];
  readonly hours: readonly number[];
}

interface Tried {
  readonly price: number;
  readonly tangent: Tangent;
  /** kWh that are given and not taken. */
  readonly excess: number;
}

const MAX_SOLVES = 12;
/** In the solver's units, a kWh costs about this. */
const FIRST_PRICE = 0.1;
/** The share of the chain's earnings by which a better price may still lower them. */
const TOLERANCE = 0.02;

/**
 * A chain of idle plant round a store, such as an electrolyser, a tank and a fuel cell, with one price for its inner
 * carrier in place of that carrier's balance.
 *
 * Through a seasonal store, each pivot touches the whole year, and to price a trace of the chain so takes twenty times as
 * long as to run all that is built. At one price, the steps come apart. That is a Lagrangian relaxation, so the cut holds
 * at any price: it credits the chain with a perfect store. Where even that does not pay, nothing is lost. Where it does, the
 * master tries a design with the chain, and that is run in full.
 */
export class IdleChain {
  private price = FIRST_PRICE;

  /** `block` is without the balance's rows. */
  constructor(
    private readonly block: Block,
    private readonly program: Program,
    private readonly balance: InnerBalance,
  ) {}

  solve(costs: Float64Array, point: Float64Array, options: RunOptions & { isResumed: boolean }): Tangent | undefined {
    let [low, high, best]: (Tried | undefined)[] = [];
    let [price, ceiling] = [this.price, INFINITY];
    for (let solves = 0; solves < MAX_SOLVES; solves++) {
      const tried = this.solveAt(price, costs, point, options);
      if (this.block.session.wasLate) return undefined;
      if (tried && !(best && best.tangent.value >= tried.tangent.value)) best = tried;
      // With no optimum, the price is above that at which the carrier can be had without limit.
      if (!tried || tried.excess > 0) [high, ceiling] = [tried, price];
      else low = tried;

      // The value is concave in the price, so it is under the tangents at both ends.
      const crossing = low && high && (valueAt(high, 0) - valueAt(low, 0)) / (high.excess - low.excess);
      const most = tried?.excess === 0 ? tried.tangent.value : crossing === undefined ? 0 : valueAt(low!, crossing);
      if (best && most - best.tangent.value <= TOLERANCE * Math.abs(best.tangent.value) + 1e-9) break;
      price = crossing ?? (!low ? price / 2 : ceiling < INFINITY ? (low.price + ceiling) / 2 : 2 * price);
    }
    this.price = best?.price ?? FIRST_PRICE;
    return best?.tangent;
  }

  private solveAt(
    price: number,
    costs: Float64Array,
    point: Float64Array,
    options: RunOptions & { isResumed: boolean },
  ): Tried | undefined {
    const { starts, columns, values, rowLower } = this.program;
    const { free } = this.block.parametric;
    const given = new Float64Array(costs.length);
    let demand = 0;
    this.balance.rows.forEach((row, step) => {
      const hours = this.balance.hours[step]!;
      demand += hours * rowLower[row]!;
      for (let entry = starts[row]!; entry < starts[row + 1]!; entry++)
        given[columns[entry]!]! += hours * values[entry]!;
    });
    const priced = costs.map((cost, column) => cost - price * given[column]!);
    const tangent = this.block.solve(priced, point, options, false);
    if (!tangent) return undefined;

    let excess = 0;
    free.forEach((column, place) => {
      excess += given[column]! * tangent.solution[place]!;
      given[column] = 0;
    });
    // What is left of `given` is on the sizes.
    const fixed = given.reduce((sum, amount, column) => sum + amount * point[column]!, -demand);
    const slopes = tangent.slopes.map((slope, column) => slope - price * given[column]!);
    return { price, excess: excess + fixed, tangent: { ...tangent, slopes, value: tangent.value - price * fixed } };
  }
}

function valueAt({ price, tangent, excess }: Tried, other: number): number {
  return tangent.value - excess * (other - price);
}
