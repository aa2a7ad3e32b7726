// Results that were never solved, for measuring what comes after the solver. Each is one point of a real front with
// every figure jittered, made when it is asked for, so that a million of them need no disk.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Outcome } from "../../shared/solve/outcome.ts";
import { FolderStore } from "../../shared/store/folder.ts";
import type { Study } from "../../shared/study/study.ts";
import { sha256 } from "../../shared/sweep/hash.ts";
import { encodeDocument } from "../../shared/sweep/records/documents.ts";
import { layOut } from "../../shared/sweep/scenarios/layout.ts";

const tagOf = (key: string): number => Number.parseInt(key.slice(0, 12), 16);
const MOST_POINTS = 16;

export function jittered<T>(value: T, random: () => number, share: number): T {
  if (typeof value === "number") return (value * (1 + share * (2 * random() - 1))) as T;
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const copy = { ...value };
  for (const key in copy) copy[key] = jittered(copy[key], random, share);
  return copy;
}

function madeUp(key: string, model: Outcome): Outcome {
  let state = (tagOf(key) % 2_147_483_646) + 1;
  const random = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  return jittered(model, random, 0.001);
}

/** Notes which point of its front each of a study's keys is, as a sorted list of tag × MOST_POINTS + point. */
export async function makeUp(root: string, study: Study, front: readonly Outcome[]): Promise<void> {
  const marks = new Float64Array(study.combinations * front.length);
  for (let index = 0; index < study.combinations; index++) {
    const ends = [front[0]!, front.at(-1)!];
    const { scenarios } = await layOut(study, index, async (key) => ({ outcome: madeUp(key, ends.shift()!) }));
    for (const [point, { job }] of scenarios.entries()) {
      marks[index * front.length + point] = tagOf(job.key) * MOST_POINTS + point;
    }
  }
  writeFileSync(join(root, "marks"), marks.sort());
  writeFileSync(join(root, "front.json"), JSON.stringify(front));
}

export class MadeUpStore extends FolderStore {
  private readonly marks = new Float64Array(new Uint8Array(readFileSync(join(this.root, "marks"))).buffer);
  private readonly front: Outcome[] = JSON.parse(readFileSync(join(this.root, "front.json"), "utf8"));

  override async get(path: string): Promise<Uint8Array | undefined> {
    const key = /^results\/(\w+)\.json$/.exec(path)?.[1];
    if (key === undefined) return super.get(path);
    const least = tagOf(key) * MOST_POINTS;
    let [low, high] = [0, this.marks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.marks[middle]! < least) low = middle + 1;
      else high = middle;
    }
    const model = this.front[this.marks[low]! - least];
    const result = model && { key, runId: "made-up", outcome: madeUp(key, model) };
    return result && Buffer.from(encodeDocument({ checksum: sha256(JSON.stringify(result)), result }));
  }
}
