// The JSON Schemas, from the zod schemas that do the real checking.
import { z } from "zod";
import { scenarioSchema } from "../shared/schema/schema.ts";
import { sweepSchema } from "../shared/schema/sweep-schema.ts";
import { summarySchema } from "../shared/sweep/records/summary.ts";

export interface JsonSchema {
  readonly [keyword: string]: unknown;
  readonly title?: string;
  readonly description?: string;
  readonly type?: string | string[];
  readonly enum?: unknown[];
  readonly properties?: Record<string, JsonSchema>;
  readonly additionalProperties?: JsonSchema | boolean;
  readonly items?: JsonSchema;
  readonly anyOf?: JsonSchema[];
  readonly oneOf?: JsonSchema[];
  readonly required?: string[];
}

/** The draft that editors know best. As input, an object of the summary may hold keys that a later release adds. */
const convert = (schema: z.ZodType): JsonSchema =>
  z.toJSONSchema(schema, { target: "draft-7", io: "input" }) as JsonSchema;

/** A study that extends no other. */
export const wholeStudy: JsonSchema = convert(
  scenarioSchema.extend({ sweep: sweepSchema.optional().describe("What makes many scenarios of one.") }),
);

export function studyJsonSchema(): JsonSchema {
  const { $schema, ...whole } = wholeStudy;
  const { $schema: _, ...part } = asLayer(wholeStudy);
  const extending = { properties: { extends: { type: "string" } }, required: ["extends"] };
  return {
    $schema,
    title: "hubsweep study",
    type: "object",
    if: extending,
    // biome-ignore lint/suspicious/noThenProperty: a keyword of JSON Schema
    then: part,
    else: whole,
  };
}

export function summaryJsonSchema(): JsonSchema {
  return { title: "hubsweep summary.json", ...convert(summarySchema) };
}

/** Over another file, maps merge and null removes, so no key is needed and any may be null. Lists replace. */
function asLayer({ required: _, oneOf, anyOf = oneOf, ...schema }: JsonSchema): JsonSchema {
  const removable = (entry: JsonSchema): JsonSchema => {
    const { description, ...layer } = asLayer(entry);
    return { description, anyOf: [layer, { type: "null" }] };
  };
  const { properties, additionalProperties: others } = schema;
  return {
    ...schema,
    ...(anyOf && { anyOf: anyOf.map(asLayer) }),
    ...(properties && {
      properties: Object.fromEntries(Object.entries(properties).map(([key, entry]) => [key, removable(entry)])),
    }),
    ...(typeof others === "object" && { additionalProperties: removable(others) }),
  };
}
