import { expect } from "vitest";

/** The JSON on a case's `# expect:` line. */
export function expectationIn(text) {
  return JSON.parse(/^# expect: (.*)$/m.exec(text)[1]);
}

export function expectScenarios(scenarios, expected, rest = {}) {
  const [first] = scenarios;
  const near = (actual, wanted) =>
    expect(Math.abs(actual - wanted)).toBeLessThanOrEqual(
      Math.max(1e-6, (expected.tolerance ?? 1e-6) * Math.abs(wanted)),
    );
  expect(first.status).toBe(expected.status ?? "optimal");
  for (const word of expected.mentions ?? []) expect(first.message).toContain(word);
  if ("cost" in expected) near(first.cost, expected.cost);
  if (expected.costs) expect(scenarios).toHaveLength(expected.costs.length);
  for (const [index, cost] of (expected.costs ?? []).entries()) near(scenarios[index].cost, cost);
  for (const [path, value] of Object.entries(expected.at ?? {})) {
    near(
      path.split(".").reduce((part, key) => part[key], { ...rest, scenarios }),
      value,
    );
  }
  for (const part of ["sizes", "impacts"]) {
    for (const [name, value] of Object.entries(expected[part] ?? {})) near(first[part][name], value);
  }
}
