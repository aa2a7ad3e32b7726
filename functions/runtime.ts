import { Logger } from "@aws-lambda-powertools/logger";
import type { Context } from "aws-lambda";
import type { z } from "zod";
import { type Environment, environmentSchema } from "../shared/cloud/contract.ts";
import { S3Store } from "../shared/store/s3.ts";
import type { Store } from "../shared/store/store.ts";
import { MeteredStore } from "../shared/sweep/records/usage.ts";

/** One call of a function. */
export interface Call {
  readonly store: MeteredStore;
  readonly environment: Environment;
  readonly log: Logger;
  /** Epoch milliseconds at which a share of the call's time will have passed. */
  timeAt(share: number): number;
}

export type Handler<Output> = (event: unknown, context: Context) => Promise<Output>;

/** An error travels in the state machine's payload, twice over with its stack. */
const MAX_ERROR_LENGTH = 2000;

const logger = new Logger({ serviceName: "hubsweep" });
let bucket: Store | undefined;

/** Makes a Lambda handler of a step, over the stack's bucket or over any other store. */
export function handlerOf<Input extends object, Output>(
  schema: z.ZodType<Input>,
  step: (input: Input, call: Call) => Promise<Output>,
): (store?: Store) => Handler<Output> {
  return (given) => async (event, context) => {
    const environment = environmentSchema.parse(process.env);
    bucket ??= new S3Store(environment.HUBSWEEP_BUCKET);
    const store = new MeteredStore(given ?? bucket, Number(context.memoryLimitInMB));
    const allowedMs = context.getRemainingTimeInMillis();
    const input = schema.parse(event);
    logger.resetKeys();
    logger.addContext(context);
    logger.appendKeys(input as Record<string, unknown>);
    try {
      return await step(input, {
        store,
        environment,
        log: logger,
        timeAt: (share) => store.startedAt + share * allowedMs,
      });
    } catch (error) {
      const { name, message } = error as Error;
      logger.error("the step failed", error as Error);
      throw Object.assign(new Error(String(message).slice(0, MAX_ERROR_LENGTH)), { name });
    }
  };
}
