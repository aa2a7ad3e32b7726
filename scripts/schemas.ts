// The JSON Schemas, from the zod schemas that do the real checking.
import { z } from "zod";
import { useSchema } from "../shared/schema/catalogue-schema.ts";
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

const { technologies } = scenarioSchema.shape;

/** A study that extends no other. Each `use` is written out before `scenarioSchema` sees it, so it is added here. */
export const wholeStudy: JsonSchema = convert(
  scenarioSchema.extend({
    technologies: z
      .record(technologies.unwrap().keyType, z.union([technologies.unwrap().valueType, useSchema]))
      .default({})
      .describe(technologies.description!),
    sweep: sweepSchema.optional().describe("What makes many scenarios of one."),
  }),
);

export function studyJsonSchema(): JsonSchema {
  const study = withKeysBesideUse(wholeStudy);
  const { $schema, ...whole } = study;
  const { $schema: _, ...part } = asLayer(study);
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

/** Beside `use`, a technology has the keys of some kind, as a layer over the entry's. */
function withKeysBesideUse(study: JsonSchema): JsonSchema {
  const section = study.properties!.technologies!;
  const [kinds, used] = (section.additionalProperties as JsonSchema).anyOf as [JsonSchema, JsonSchema];
  const besideUse = kinds.oneOf!.map(asLayer).map((kind) => ({
    ...kind,
    properties: { ...used.properties, ...kind.properties },
    required: ["use"],
  }));
  const additionalProperties = { anyOf: [kinds, ...besideUse] };
  return { ...study, properties: { ...study.properties, technologies: { ...section, additionalProperties } } };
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
