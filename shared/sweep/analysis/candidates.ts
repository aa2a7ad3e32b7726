import pMap from "p-map";
import { z } from "zod";
import { allSizesOf, designSchema, hasDesign } from "../../solve/outcome.ts";
import type { Store } from "../../store/store.ts";
import type { Study } from "../../study/study.ts";
import { findDocument, formatVersion, keys, putDocument, STORE_CONCURRENCY } from "../records/documents.ts";
import type { ScenarioSummary } from "../records/summary.ts";
import { lookUpOnce } from "../results.ts";
import { layOut } from "../scenarios/layout.ts";
import { summariseCombination } from "./combination.ts";
import { BUILT, type Designed, plantKey } from "./designs.ts";
import { mean } from "./statistics.ts";

const candidatesSchema = z.object({
  formatVersion,
  distinct: z.number(),
  designs: z.array(
    designSchema.pick({ sizes: true, directions: true }).extend({ id: z.string(), chosenBy: z.number() }),
  ),
});

/** The designs that the regret round runs under every scenario. */
export type Candidates = Omit<z.infer<typeof candidatesSchema>, "formatVersion">;
export type Candidate = Candidates["designs"][number];

/** Absent until the run has reached its regret round. */
export function findCandidates(store: Store, runId: string): Promise<Candidates | undefined> {
  return findDocument(store, keys.ofRun(runId, "candidates.json"), candidatesSchema);
}

/** Chooses them once every scenario has had its turn, and keeps that choice for the rest of the run. */
export async function chooseCandidates(store: Store, runId: string, study: Study, most: number): Promise<Candidates> {
  const chosen = await findCandidates(store, runId);
  if (chosen) return chosen;
  const read = async (index: number): Promise<ScenarioSummary[]> => {
    const lookUp = lookUpOnce(store);
    return summariseCombination(study, await layOut(study, index, lookUp), lookUp, { status: "unsolved", seconds: 0 });
  };
  const scenarios = await pMap(Array(study.combinations).keys(), read, { concurrency: STORE_CONCURRENCY });
  const distinct = distinctDesigns(scenarios.flat().filter(hasDesign));
  const candidates = { distinct: distinct.length, designs: spreadOver(distinct, most) };
  await putDocument(store, keys.ofRun(runId, "candidates.json"), candidates);
  return candidates;
}

/** Each is named after the first scenario that chose it. */
function distinctDesigns(designs: readonly Designed[]): Candidate[] {
  const bySizes = new Map<string, Candidate>();
  for (const design of designs) {
    const [{ id, directions }, sizes] = [design, allSizesOf(design)];
    const key = plantKey({ sizes, directions });
    const candidate = bySizes.get(key) ?? { id, chosenBy: 0, sizes, ...(directions && { directions }) };
    candidate.chosenBy++;
    bySizes.set(key, candidate);
  }
  return [...bySizes.values()];
}

/** The most typical design, and then again and again the one that is least like any taken so far. */
function spreadOver(designs: readonly Candidate[], most: number): Candidate[] {
  if (designs.length <= most) return [...designs];
  const names = [...new Set(designs.flatMap(({ sizes }) => Object.keys(sizes)))];
  const largest = names.map((name) => designs.reduce((top, { sizes }) => Math.max(top, sizes[name] ?? 0), BUILT));
  const places = designs.map(({ sizes }) => names.map((name, axis) => (sizes[name] ?? 0) / largest[axis]!));
  const distancesFrom = (from: readonly number[]): number[] =>
    places.map((place) => place.reduce((sum, share, axis) => sum + (share - from[axis]!) ** 2, 0));
  const highest = (values: readonly number[]): number =>
    values.reduce((best, value, index) => (value > values[best]! ? index : best), 0);

  const centre = names.map((_, axis) => mean(places.map((place) => place[axis]!)));
  const taken = new Set([highest(distancesFrom(centre).map((distance) => -distance))]);
  let nearest = places.map(() => Number.POSITIVE_INFINITY);
  for (const last of taken) {
    if (taken.size === most) break;
    nearest = distancesFrom(places[last]!).map((distance, index) => Math.min(distance, nearest[index]!));
    // Designs that differ only in their lines' directions are at no distance, so one that is taken is ruled out.
    nearest[last] = -1;
    taken.add(highest(nearest));
  }
  return designs.filter((_, index) => taken.has(index));
}
