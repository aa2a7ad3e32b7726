import { typicalFlows } from "../../system/scale.ts";
import type { Carrier, System, Tiers } from "../../system/system.ts";
import { mostTakenByPlant } from "../components/useful-flows.ts";

/** The most kW that a meter carries beyond its carrier's demand. A yes or no can shut only a flow that has a bound. */
export interface ImportRoom {
  readonly kw: number;
  /** Nothing in the study proves it. A design that comes near it is not reported. */
  readonly isAssumed: boolean;
}

/** Far beyond any real connection, and still a number that the solver can put beside a binary. */
const ASSUMED = 1e3;

/** The blocks at which the price falls. From each on, a bill is cheaper only if those before it are full. */
export function fallingBlocks(tiers: Tiers | undefined): number[] {
  const blocks = tiers?.blocks ?? [];
  return [...blocks.keys()].filter((index) => index > 0 && blocks[index]!.price < blocks[index - 1]!.price);
}

export function hasYesOrNo({ import: bought }: Carrier): boolean {
  return (bought?.standingCharge ?? 0) > 0 || fallingBlocks(bought?.tiers).length > 0;
}

export function importRooms(system: System): Record<string, ImportRoom> {
  const meters = system.carriers.filter(hasYesOrNo);
  if (meters.length === 0) return {};
  const taken = mostTakenByPlant(system);
  const assumed = ASSUMED * typicalFlows(system).reduce((a, b) => a + b);
  return Object.fromEntries(
    meters.map(({ name }) => [
      name,
      { kw: Math.min(taken.get(name)!, assumed), isAssumed: taken.get(name)! > assumed },
    ]),
  );
}
