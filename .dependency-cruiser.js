// The layers of the source. `npm run lint` fails on an import that goes against them, and on any circle of imports.

/** Each folder of `shared`, and the others that it may import. `cli`, `lib`, `functions` and `infra` may import any. */
const LAYERS = {
  milp: "",
  series: "",
  store: "",
  schema: "series",
  catalogue: "schema",
  system: "series schema",
  time: "series schema system",
  economics: "system",
  study: "series schema catalogue system time economics",
  model: "milp system time",
  solve: "milp system time model",
  sweep: "milp series schema system time economics study model solve store",
  report: "schema system time economics study solve store sweep",
  local: "series schema system time study solve store sweep report",
  cloud: "series schema system time study solve store sweep report",
};

/** Within these layers, a sub-folder imports only from those before it. */
const STEPS = {
  series: "cells providers formats table clock values axis",
  sweep: "records scenarios analysis plan run prune",
};

/** Packages that only some layers may import. */
const PACKAGES = { highs: "milp", "@aws-sdk": "store cloud" };

const anyOf = (names) => `(${names.trim().replaceAll(" ", "|")})`;
const rule = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    rule("circle", {}, { circular: true }),
    ...Object.entries(LAYERS).map(([layer, below]) =>
      rule(
        `layer-${layer}`,
        { path: `^shared/${layer}/` },
        { pathNot: `^shared/${anyOf(`${layer} ${below}`)}/|node_modules/|^package.json`, dependencyTypesNot: ["core"] },
      ),
    ),
    rule("folder-not-in-LAYERS", { path: "^shared/", pathNot: `^shared/${anyOf(Object.keys(LAYERS).join(" "))}/` }, {}),
    ...Object.entries(STEPS).flatMap(([layer, steps]) =>
      steps
        .split(" ")
        .map((step, index, all) =>
          rule(
            `step-${layer}-${step}`,
            { path: `^shared/${layer}/${anyOf(all.slice(0, index).join(" "))}/` },
            { path: `^shared/${layer}/${step}/` },
          ),
        ),
    ),
    ...Object.entries(PACKAGES).map(([name, layers]) =>
      rule(
        `package-${name}`,
        { pathNot: `^shared/${anyOf(layers)}/` },
        { path: `(^|node_modules/)${name}(/|$)`, pathNot: "package.json$" },
      ),
    ),
  ],
  options: {
    // TypeScript 7 has no compiler API to parse with.
    parser: "swc",
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
