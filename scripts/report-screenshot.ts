// Makes the README's picture: solves the starter with the built command, and photographs the top of its report.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "./chromium.ts";

const PICTURE = "docs/images/report.webp";
const WIDTH = 1000;

const folder = mkdtempSync(join(tmpdir(), "hubsweep-screenshot-"));
const browser = await launchChromium();
try {
  execFileSync(process.execPath, ["dist/hubsweep.js", "run", "scenarios/starter/study.yaml", "--out", folder]);
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 2000 } });
  await page.goto(pathToFileURL(join(folder, "report.html")).href);
  const chart = (await page.locator("figure").first().boundingBox())!;
  const clip = { x: 0, y: 0, width: WIDTH, height: Math.ceil(chart.y + chart.height) + 8, scale: 1 };
  // WebP is far smaller than PNG, and is asked of the browser itself.
  const session = await page.context().newCDPSession(page);
  const { data } = await session.send("Page.captureScreenshot", { format: "webp", quality: 85, clip });
  writeFileSync(PICTURE, data, "base64");
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
