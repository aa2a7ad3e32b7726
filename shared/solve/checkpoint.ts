import { z } from "zod";

export const CHECKPOINT_FORMAT_VERSION = 1;

const checkpointSchema = z.object({
  formatVersion: z.literal(CHECKPOINT_FORMAT_VERSION),
  /** Spent so far, over all invocations. */
  seconds: z.number(),
  /** What each finished step gave (cuts, hours, designs), in order, or else what ended it. */
  steps: z.array(
    z.object({
      label: z.string(),
      value: z.unknown().optional(),
      timedOut: z.boolean().optional(),
      fault: z.string().optional(),
    }),
  ),
  /** The step that was under way, with whatever of it could be kept. */
  unfinished: z.object({ label: z.string(), attempts: z.number(), saved: z.unknown().optional() }).optional(),
});

/** A solve's state, from which another process can go on. */
export type Checkpoint = z.infer<typeof checkpointSchema>;

const ARRAYS = { Float64Array, Int32Array, Int8Array };

/** JSON, with typed arrays in base 64 and infinities spelt out. */
export function encodeCheckpoint(checkpoint: Checkpoint): string {
  return JSON.stringify(checkpoint, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $type: "number", text: `${value}` };
    if (!ArrayBuffer.isView(value)) return value;
    const text = Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64");
    return { $type: value.constructor.name, text };
  });
}

/** Absent if the text is damaged, in which case the solve starts afresh. */
export function decodeCheckpoint(text: string): Checkpoint | undefined {
  const revive = (_: string, value: { $type?: keyof typeof ARRAYS | "number"; text?: string } | null): unknown => {
    if (typeof value?.$type !== "string" || typeof value.text !== "string") return value;
    if (value.$type === "number") return Number(value.text);
    return new ARRAYS[value.$type](Uint8Array.from(Buffer.from(value.text, "base64")).buffer);
  };
  try {
    return checkpointSchema.parse(JSON.parse(text, revive));
  } catch {
    return undefined;
  }
}
