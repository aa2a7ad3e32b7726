import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { afterAll, expect, it } from "vitest";
import { getLatest } from "../../shared/sweep/records/history.ts";
import { serveFeed } from "../support/feed.ts";
import { heating } from "../support/sweeps.ts";
import { useEmulator } from "./emulator.ts";

const folder = mkdtempSync(join(tmpdir(), "hubsweep-feed-"));
const feed = await serveFeed(folder);
const example = (file) => readFileSync(`scenarios/nightly/${file}`, "utf8");
afterAll(() => {
  feed.close();
  rmSync(folder, { recursive: true });
});

const aws = useEmulator(async () => ({
  env: feed.env,
  props: (stack) => ({
    dataBuckets: [new Bucket(stack, "Data", { bucketName: "planning-data" })],
    schedules: [
      {
        name: "dairy",
        study: "scenarios/nightly/study.yaml",
        set: { "series.spot.file": `${feed.origin}/prices.csv` },
        when: "cron(30 3 * * ? *)",
        timeZone: "Europe/Zurich",
      },
      { name: "inBucket", study: "s3://planning-data/studies/heating.json", when: "rate(1 day)" },
      { name: "thrifty", study: "scenarios/nightly/study.yaml", when: "rate(1 day)", budgetUsd: 0.00001 },
    ],
  }),
}));

const summaryOf = async (runId) =>
  JSON.parse(new TextDecoder().decode(await aws.store.get(`runs/${runId}/summary.json`)));

it("solves what a new price changes, names the flip, ignores a repeat, and changes nothing on a broken feed", async () => {
  feed.files["prices.csv"] = example("prices.csv");
  expect((await aws.deliver("dairy", "2026-01-12T01:30:00Z")).status).toBe("SUCCEEDED");
  const first = await summaryOf("20260112T013000Z-dairy");
  expect(first.counts).toMatchObject({ total: 6, solved: 6 });
  expect(feed.requests).toEqual(["/prices.csv"]);
  const copy = await aws.store.get(`inputs/${first.inputs[`${feed.origin}/prices.csv`]}`);
  expect(new TextDecoder().decode(copy)).toBe(example("prices.csv"));

  feed.files["prices.csv"] = example("prices-later.csv");
  expect((await aws.deliver("dairy", "2026-01-13T01:30:00Z")).status).toBe("SUCCEEDED");
  const second = await summaryOf("20260113T013000Z-dairy");
  expect(second.counts).toMatchObject({ solved: 3, reused: 3 });
  const changed = second.scenarios.filter(({ key }, index) => key !== first.scenarios[index].key);
  expect(changed.map((scenario) => scenario.case)).toEqual(Array(3).fill("spotTariff"));
  // Heat from gas at 0.07 costs 0.076. From the heat pump it falls from about (0.225 + 0.04) ÷ 2.8 to (0.09 + 0.04) ÷ 2.8.
  const flip = /case spotTariff, gasPrice = 0\.07: now builds heatPump/;
  expect(aws.notices.map(({ subject }) => subject)).toEqual([
    "hubsweep dairy: first results",
    expect.stringMatching(/^hubsweep dairy: \d designs? flipped$/),
  ]);
  expect(aws.notices[1].message).toMatch(flip);
  expect(aws.notices[1].message).not.toContain("fixedTariff");

  aws.calls = [];
  expect((await aws.deliver("dairy", "2026-01-13T01:30:00Z")).status).toBe("SUCCEEDED");
  expect(aws.calls.map(({ step }) => step)).toEqual(["Start"]);
  expect([feed.requests.length, aws.notices.length]).toEqual([2, 2]);

  const kept = async () => Promise.all(["results/", "inputs/"].map((prefix) => aws.store.list(prefix)));
  const before = await kept();
  const broken = [
    ["<html><body>Back soon</body></html>", /prices\.csv:1:1/],
    ["", /it is empty/],
    [(response) => response.destroy(), /tried 4 times/],
  ];
  for (const [night, [answer, cause]] of broken.entries()) {
    feed.files["prices.csv"] = answer;
    expect((await aws.deliver("dairy", `2026-01-2${night}T01:30:00Z`)).status).toBe("FAILED");
    expect(aws.notices.at(-1)).toEqual({ subject: "hubsweep dairy: failed", message: expect.stringMatching(cause) });
  }
  expect(await kept()).toEqual(before);
  expect(await getLatest(aws.store, "dairy")).toBe(second.runId);

  expect((await aws.hubsweep(["diff", "dairy"])).stdout).toMatch(flip);
  expect(JSON.parse((await aws.hubsweep(["fetch", "dairy", "--json"])).stdout)).toEqual(second);
  expect((await aws.hubsweep(["status", "20260122T013000Z-dairy"])).stdout).toMatch(/failed.*tried 4 times/s);
});

it("reads a study and the files beside it from a bucket that it was given, and from no other", async () => {
  const data = aws.bucket("planning-data");
  const study = (file) =>
    JSON.stringify(heating({}, { parameters: { demand: 100 }, series: { gasPrice: { file, column: "gas" } } }));
  await data.put("studies/heating.json", study("gas.csv"));
  await data.put("studies/gas.csv", "gas\n0.02\n0.08\n");
  expect((await aws.deliver("inBucket", "2026-02-01T00:00:00Z")).status).toBe("SUCCEEDED");
  expect((await summaryOf("20260201T000000Z-inBucket")).scenarios[0].cost).toBeCloseTo(2 + 5, 9);

  await data.put("studies/heating.json", study("s3://other-data/gas.csv"));
  expect((await aws.deliver("inBucket", "2026-02-02T00:00:00Z")).status).toBe("FAILED");
  expect(aws.notices.at(-1).message).toMatch(/other-data\/gas\.csv: access is denied.*dataBuckets/);
  expect(aws.denied.splice(0)).toEqual([expect.stringContaining("s3:GetObject arn:aws:s3:::other-data/gas.csv")]);
});

it("refuses a scheduled run that is estimated above its budget", async () => {
  expect((await aws.deliver("thrifty", "2026-03-01T00:00:00Z")).status).toBe("FAILED");
  expect(aws.notices).toEqual([
    { subject: "hubsweep thrifty: failed", message: expect.stringContaining("above its budget") },
  ]);
  expect(aws.calls.map(({ step }) => step)).toEqual(["Start"]);
});
