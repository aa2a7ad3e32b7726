import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { Context } from "aws-lambda";
import type { Handler } from "./runtime.ts";

/**
 * Lambda starts Node with a twentieth of the function's memory for each of the three spaces that hold new objects, and
 * every thread takes that on, whatever its `resourceLimits` say. Building a model or a summary fills them all with
 * garbage, which is several hundred MiB lost. Threads that start after this call get small ones.
 */
export function keepNewThreadsSmall(): void {
  setFlagsFromString("--max-semi-space-size=8");
}

interface Order {
  readonly script: string;
  readonly event: unknown;
  readonly context: Context;
  readonly endsAt: number;
}

type Answer<Output> = { readonly output: Output } | { readonly error: Pick<Error, "name" | "message"> };

/**
 * Gives each call of a handler a small thread of its own, whose memory and temporary files go when the call ends.
 * `script` is the address of the module that calls this. The thread loads it again, and is answered from here.
 */
export function inOwnThread<Output>(script: string, handler: Handler<Output>): Handler<Output> {
  if ((workerData as Order | null)?.script === script) void answer(workerData, handler);
  return async (event, context) => {
    keepNewThreadsSmall();
    const endsAt = Date.now() + context.getRemainingTimeInMillis();
    const order: Order = { script, event, context: JSON.parse(JSON.stringify(context)), endsAt };
    const worker = new Worker(new URL(script), { workerData: order });
    let reply: Answer<Output> = { error: { name: "Error", message: "the step's thread ended with no answer" } };
    worker.once("message", (message) => {
      reply = message;
    });
    await once(worker, "exit");
    if ("output" in reply) return reply.output as Output;
    throw Object.assign(new Error(reply.error.message), { name: reply.error.name });
  };
}

async function answer<Output>({ event, context, endsAt }: Order, handler: Handler<Output>): Promise<void> {
  const reply: Answer<Output> = await handler(event, {
    ...context,
    getRemainingTimeInMillis: () => endsAt - Date.now(),
  }).then(
    (output) => ({ output }),
    ({ name, message }: Error) => ({ error: { name, message } }),
  );
  parentPort!.postMessage(reply);
  // In a thread this ends only the thread, with its connections, once its log is written.
  process.exit();
}
