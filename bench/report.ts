// The size of a large sweep's report, and how long it takes to open beside a small one's.
// npm run bench:report -- [scenarios]
// One small front of the Zurich example is solved. The other scenarios are copies with every figure jittered, so
// that they compress no better than real ones.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { launchChromium } from "../scripts/chromium.ts";
import { readInput } from "../shared/local/read-file.ts";
import { reportPage } from "../shared/report/page/page.ts";
import { StoredRun } from "../shared/report/run.ts";
import { MemoryStore } from "../shared/store/memory.ts";
import { loadStudy } from "../shared/study/study.ts";
import { frontOf } from "../shared/sweep/analysis/front.ts";
import type { ScenarioSummary, Summary } from "../shared/sweep/records/summary.ts";
import { solveBatch } from "../shared/sweep/run/batch.ts";
import { runRounds } from "../shared/sweep/run/rounds.ts";
import { prepare, submit } from "../shared/sweep/scenarios/request.ts";
import { scenarioId } from "../shared/sweep/scenarios/scenarios.ts";
import { jittered } from "./sweep/made-up.ts";

const POINTS = 5;
const PRICES = 40;
const OPENINGS = 3;
const count = Number(process.argv[2] ?? 20_000);
const file = "scenarios/zurich/base.yaml";
const sets = ["solver.onOff=relaxed", "time.typicalDays.count=4", `sweep.pareto={against: co2, points: ${POINTS}}`];

const store = new MemoryStore();
const prepared = await prepare({ file, sets }, readInput);
const small = await runRounds(store, await submit(store, prepared), async (batches) => {
  for (const batch of batches) await solveBatch(store, batch);
});

const generator = xoroshiro128plus(1);
const random = (): number => uniformFloat64(generator);

async function enlarged(): Promise<Summary> {
  const areas = Math.ceil(count / POINTS / PRICES);
  const grid = `sweep.grid={solarArea: {from: 1000, to: 12000, points: ${areas}}, batteryCost: {from: 0.2, to: 1, points: ${PRICES}}}`;
  const source = { file, sets: [...sets, grid] };
  const study = await loadStudy(source, readInput);
  const groups = Array.from({ length: study.combinations }, (_, index) =>
    small.scenarios.map(({ designOf: _finder, ...scenario }, point): ScenarioSummary => {
      const combination = study.combination(index);
      return { ...jittered(scenario, random, 0.1), ...combination, point, id: scenarioId(combination, point) };
    }),
  );
  const scenarios = groups.flat();
  const counts = { ...small.counts, total: scenarios.length, solved: scenarios.length };
  const runId = await submit(store, { ...prepared, source, study });
  return { ...small, runId, counts, scenarios, fronts: groups.map((points) => frontOf(points, "co2")) };
}

/** The least of a few openings, each in a new page, up to the first frame with every chart in it. */
async function timeOpening(browser: Browser, path: string): Promise<{ wall: number; cpu: number; click: number }> {
  const best = { wall: Infinity, cpu: Infinity, click: Infinity };
  for (let round = 0; round < OPENINGS; round++) {
    const page = await browser.newPage();
    const session = await page.context().newCDPSession(page);
    await session.send("Performance.enable", { timeDomain: "threadTicks" });
    const busySeconds = async (): Promise<number> => {
      await page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))");
      const { metrics } = await session.send("Performance.getMetrics");
      return metrics.find(({ name }) => name === "ThreadTime")!.value;
    };
    const startedAt = performance.now();
    await page.goto(pathToFileURL(path).href, { timeout: 0 });
    const cpu = await busySeconds();
    best.wall = Math.min(best.wall, (performance.now() - startedAt) / 1000);
    best.cpu = Math.min(best.cpu, cpu);
    if ((await page.locator("#sizes figure").count()) === 0) throw new Error(`${path} was not drawn`);
    await page.locator(".findings button").first().dispatchEvent("click");
    best.click = Math.min(best.click, (await busySeconds()) - cpu);
    await page.close();
  }
  return best;
}

const folder = mkdtempSync(join(tmpdir(), "hubsweep-bench-"));
const browser = await launchChromium();
try {
  for (const summary of [small, await enlarged()]) {
    const before = process.cpuUsage();
    const page = await reportPage(await StoredRun.open(store, summary));
    const { user, system } = process.cpuUsage(before);
    const path = join(folder, "report.html");
    writeFileSync(path, page);
    const { wall, cpu, click } = await timeOpening(browser, path);
    console.log(
      `${summary.scenarios.length} scenarios: ${(Buffer.byteLength(page) / 1e6).toFixed(2)} MB, made in ${((user + system) / 1e6).toFixed(1)} CPU s. ` +
        `It opens in ${wall.toFixed(2)} s (${cpu.toFixed(2)} CPU s in the page), and shows another design in ${click.toFixed(2)} CPU s. ` +
        `Load average ${loadavg()[0]!.toFixed(1)}.`,
    );
    for (const [, sentence] of page.matchAll(/<p>([^<]* of the [\d,]+ (?:scenarios|designs)[^<]*)</g))
      console.log(`  ${sentence}`);
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
