import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { lambdaNode } from "../support/lambda-node.ts";
import { scratchFolder } from "../support/run.ts";

/** Every function whose last bit may vary, over many values. */
const FUNCTIONS = `
parameters: { power: 1.3 }
series: { x: [${Array.from({ length: 500 }, (_, step) => 0.37 + step / 7)}] }
interestRate: 0.037
carriers: { heat: { demand: "x ^ power + exp(x / 9) + log(1 + x) + sqrt(x)", import: {} } }
technologies:
  sun: { kind: source, output: heat, size: { max: 731 }, investment: { powerLaw: { coefficient: 9, exponent: power / 2 }, lifetime: 17 } }
sweep: { sample: { method: lhs, count: 20, parameters: { power: { logUniform: [0.5, 1.9] }, interestRate: { normal: [0.05, 0.005] } } } }
`;

it("every shipped study has the same keys on this Node as on Lambda's", async () => {
  const shipped = readdirSync("scenarios", { recursive: true }).filter((file) => file.endsWith(".yaml"));
  const files = [
    // This one only lists technologies for the others.
    ...shipped.filter((file) => !file.endsWith("catalogue.yaml")).map((file) => join("scenarios", file)),
    join(scratchFolder({ "functions.yaml": FUNCTIONS }), "functions.yaml"),
  ];
  const keysOn = async (node) =>
    JSON.parse((await promisify(execFile)(node, ["--import", "tsx", "test/support/print-keys.ts", ...files])).stdout);
  const [here, onLambda] = await Promise.all([process.execPath, lambdaNode].map(keysOn));
  if (process.env.CI) expect(onLambda.node).toMatch(/^24\./);
  expect(files.length).toBeGreaterThan(20);
  expect(onLambda.keys).toEqual(here.keys);
});
