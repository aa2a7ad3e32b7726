// The manual's page of every key, from the study's JSON Schema.
import { type JsonSchema, wholeStudy } from "./schemas.ts";

export interface Key {
  readonly path: string;
  readonly schema: JsonSchema;
  readonly isRequired: boolean;
}

const OPENING = `# Study keys

<!-- Written by npm run generate, from the schemas in shared/schema. -->

This page lists every key that a study may have. \`NAME\` stands for a name of your own, and \`[]\` for an item of a list.
Any number may be [an expression](study-file.md#expressions). [The how-to guides](../README.md#how-to-guides) show the keys
in use, and [the model](../background/model.md) has the equations behind them.
`;

const branchesOf = (schema: JsonSchema): JsonSchema[] =>
  schema.title ? [schema] : ((schema.anyOf ?? schema.oneOf)?.flatMap(branchesOf) ?? [schema]);

/** Every key under a schema, each before those inside it. */
export function keysUnder(schema: JsonSchema, path = ""): Key[] {
  return branchesOf(schema).flatMap(({ properties = {}, required = [], additionalProperties: others, items }) => [
    ...Object.entries(properties).flatMap(([name, entry]) => {
      const key = { path: path ? `${path}.${name}` : name, schema: entry, isRequired: required.includes(name) };
      return [key, ...keysUnder(entry, key.path)];
    }),
    ...(typeof others === "object" ? keysUnder(others, `${path}.NAME`) : []),
    ...(items ? keysUnder(items, `${path}[]`) : []),
  ]);
}

const TYPES: Record<string, string> = { string: "text", number: "a number", boolean: "`true` or `false`" };

function typeOf(schema: JsonSchema): string {
  const types = branchesOf(schema).flatMap(({ title, type = [], additionalProperties: others, ...branch }) => {
    const choices = branch.enum ?? ("const" in branch ? [branch.const] : undefined);
    if (title) return title;
    if (choices) return choices.map((choice) => `\`${choice}\``).join(", ");
    if (type === "array") return "a list";
    if (type === "object") return typeof others === "object" ? "a map by name" : "a map";
    return [type].flat().map((name) => TYPES[name] ?? name);
  });
  return [...new Set(types)].join(", or ");
}

function table(keys: readonly Key[]): string {
  const rows = keys.map(({ path, schema, isRequired }) => {
    const given = ["undefined", "object"].includes(typeof schema.default) ? "" : `\`${schema.default}\``;
    return `| \`${path}\` | ${schema.description ?? ""} | ${typeOf(schema)} | ${isRequired ? "needed" : given} |\n`;
  });
  return `| key | meaning | value | default |\n| --- | --- | --- | --- |\n${rows.join("")}`;
}

const rowsOf = (schema: JsonSchema): Key[] =>
  keysUnder(schema).map((key) => ({ ...key, path: key.path.replace(/^\./, "") }));

/** The keys that all kinds share come once. */
function technologySections(kinds: readonly JsonSchema[], used: JsonSchema): string {
  const namedRows = (kind: JsonSchema): Key[] => rowsOf(kind).map((key) => ({ ...key, path: `NAME.${key.path}` }));
  const keys = kinds.map(namedRows);
  const isCommon = ({ path, schema }: Key): boolean =>
    keys.every((others) => others.some((other) => other.path === path && other.schema.const === schema.const));
  const own = keys.map((all) => `### ${all[0]!.schema.const}\n\n${table(all.filter((key) => !isCommon(key)))}`);
  return [
    `These keys are common to every \`kind\`.\n\n${table(keys[0]!.filter(isCommon))}`,
    ...own,
    `### From the catalogue\n\n${table(namedRows(used))}`,
  ].join("\n");
}

export function referencePage(): string {
  const top = Object.entries(wholeStudy.properties!).map(([path, schema]) => ({ path, schema, isRequired: false }));
  const sections = top.flatMap(({ path, schema }) => {
    const [ofKinds, used] = (schema.additionalProperties as JsonSchema | undefined)?.anyOf ?? [];
    const kinds = ofKinds?.oneOf;
    const keys = rowsOf(schema);
    return keys.length > 0 ? `## ${path}\n\n${kinds ? technologySections(kinds, used!) : table(keys)}` : [];
  });
  return [OPENING, `## Top level\n\n${table(top)}`, ...sections].join("\n");
}
