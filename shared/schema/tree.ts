import type { Path } from "./problems.ts";

export type Tree = Readonly<Record<string, unknown>>;

export function isMap(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function valueIn(tree: unknown, path: Path): unknown {
  let node = tree;
  for (const key of path) {
    if (typeof node !== "object" || node === null || !Object.hasOwn(node, key)) return undefined;
    node = (node as Tree)[key];
  }
  return node;
}

export function keysIn(tree: unknown, path: Path): string[] {
  const node = valueIn(tree, path);
  return isMap(node) ? Object.keys(node) : [];
}

/** A copy that lacks the entry of a map at `path`. */
export function without(tree: unknown, [key, ...rest]: Path): unknown {
  if (!isMap(tree) || key === undefined || !Object.hasOwn(tree, key)) return tree;
  if (rest.length > 0) return { ...tree, [key]: without(tree[key], rest) };
  const { [key]: _removed, ...others } = tree;
  return others;
}

/** A copy that has `value` at `path`. Lists on the way are left as they are. */
export function withEntry(tree: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  if (tree !== undefined && !isMap(tree)) return tree;
  return { ...tree, [key]: withEntry(valueIn(tree, [key]), rest, value) };
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => String(key) === String(path[index]));
}

/** Maps merge, and anything else replaces. */
export function merged(base: unknown, top: unknown): unknown {
  if (!isMap(top)) return top;
  const entries = Object.entries(top).map(([key, value]) => [key, merged(valueIn(base, [key]), value)]);
  return { ...(isMap(base) && base), ...Object.fromEntries(entries) };
}

/** A formula that could not be worked out leaves NaN. */
export function holdsNaN(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Float64Array) return Number.isNaN(value);
  return Object.values(value).some(holdsNaN);
}
