import type { z } from "zod";
import type { Evaluated } from "../../schema/formula.ts";
import type { Finding } from "../../schema/problems.ts";
import type { sampleSchema } from "../../schema/sweep-schema.ts";
import { distributionFaults, quantile } from "./distributions.ts";
import { blockLength, type SampleDesign, type SampleMethod, sampleDesign } from "./sample-designs.ts";

type WrittenSample = Evaluated<z.output<typeof sampleSchema>>;

export interface Sampling {
  readonly method: SampleMethod;
  readonly count: number;
  readonly seed: number;
  /** Each uncertain input, as the study writes it. */
  readonly keys: readonly string[];
  /** Samples in all. */
  readonly size: number;
  readonly design: SampleDesign;
  /** In the order of `keys`. */
  values(sample: number): number[];
}

export function sampleFaults({ parameters }: WrittenSample): Finding[] {
  const path = ["sweep", "sample", "parameters"];
  if (Object.keys(parameters).length === 0)
    return [{ path, message: "needs an input, such as price: { uniform: [1, 2] }" }];
  return Object.entries(parameters).flatMap(([key, distribution]) =>
    distributionFaults(distribution).map((fault) => ({ ...fault, path: [...path, key, ...fault.path] })),
  );
}

/** Nothing is drawn until it is asked for, so that a faulty or oversized sample can be refused first. */
export function samplingOf({ method, count, seed, parameters }: WrittenSample): Sampling {
  const keys = Object.keys(parameters);
  let drawn: SampleDesign | undefined;
  const design: SampleDesign = (sample) => {
    drawn ??= sampleDesign(method, count, keys.length, seed);
    return drawn(sample);
  };
  // Rounded, so that a processor whose last digit differs still gives the same scenarios and keys.
  const values = (sample: number): number[] =>
    design(sample).map((p, input) => Number(quantile(parameters[keys[input]!]!, p).toPrecision(10)));
  return { method, count, seed, keys, size: count * blockLength(method, keys.length), design, values };
}
