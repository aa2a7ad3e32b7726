import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, it, onTestFinished } from "vitest";
import { scratchFolder } from "../support/run.ts";
import { startHubsweep } from "../support/spawn.ts";
import { heating } from "../support/sweeps.ts";

it("an install takes no part of the AWS SDK, whose later versions need a newer Node", () => {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const installed = Object.keys(packages).filter((path) => !packages[path].dev);
  expect(installed.filter((path) => /@aws-sdk|@smithy/.test(path))).toEqual([]);
  for (const file of readdirSync("dist").filter((name) => name.endsWith(".js"))) {
    expect(readFileSync(`dist/${file}`, "utf8")).not.toMatch(
      /(from |import\(|require\()"@(aws-sdk|smithy)\/(?!signature-v4)/,
    );
  }
});

it("a local run that reads from S3 prints no warning of the SDK's", async () => {
  const server = createServer((_, response) => response.end("gas\n0.02\n")).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  const series = { gasPrice: { file: "s3://data/gas.csv", column: "gas" } };
  const cwd = scratchFolder({ "study.yaml": JSON.stringify(heating({}, { parameters: { demand: 100 }, series })) });
  const env = { AWS_ENDPOINT_URL: `http://127.0.0.1:${server.address().port}` };
  const { stdout, stderr } = await startHubsweep(["run", "--json", "--workers", "1"], { cwd, env }).ended;
  expect(stderr).not.toMatch(/SDK|Warning/);
  expect(JSON.parse(stdout).scenarios[0].cost).toBeCloseTo(2, 9);
});
