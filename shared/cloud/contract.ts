import { z } from "zod";
import { version } from "../../package.json";
import { ENGINE_VERSION } from "../solve/version.ts";
import { formatVersion } from "../sweep/records/documents.ts";

// What the command, the construct and the functions must agree on.

export const DEFAULT_DEPLOYMENT = "hubsweep";

/** A stack of another version could read a study otherwise, or key its results otherwise. */
export const STACK_VERSION = `${version}+engine.${ENGINE_VERSION}`;

/** On the state machine, so that its name is all that the command needs to be told. */
export const TAGS = {
  version: "hubsweep:version",
  bucket: "hubsweep:bucket",
  maxConcurrency: "hubsweep:maxConcurrency",
  memoryMiB: "hubsweep:memoryMiB",
} as const;

/** It begins with a letter, so that it is never taken for a run's id. */
export const SCHEDULE_NAME = /^[A-Za-z][\w-]{0,39}$/;

const count = z.coerce.number().int().positive();

/** The functions' environment. */
export const environmentSchema = z.object({
  HUBSWEEP_BUCKET: z.string(),
  HUBSWEEP_MAX_CONCURRENCY: count,
  HUBSWEEP_MEMORY_MIB: count,
  HUBSWEEP_MAX_CALLS: count,
});

export type Environment = z.infer<typeof environmentSchema>;

const deliverySchema = z.object({
  formatVersion,
  schedule: z.string().regex(SCHEDULE_NAME),
  scheduledTime: z.iso.datetime(),
  /** An address, or a path within `folder`. */
  study: z.string(),
  /** The address of a zipped folder. */
  folder: z.string().optional(),
  sets: z.array(z.string()),
  budgetUsd: z.number().optional(),
});

/** An execution's input: a run that the command has stored, or a schedule's delivery. */
export const executionInputSchema = z.union([z.object({ formatVersion, runId: z.string() }), deliverySchema]);

export type Delivery = z.infer<typeof deliverySchema>;
export type ExecutionInput = z.infer<typeof executionInputSchema>;

/** The first execution to write this has the run to itself. */
export const CLAIM_FILE = "execution.json";
export const claimSchema = z.object({ formatVersion, executionArn: z.string() });
