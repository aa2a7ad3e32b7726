// Makes the README's picture: solves the manual's example of economics with the built command, and photographs the top of its report.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "./chromium.ts";

const PICTURE = "docs/images/report.webp";
const WIDTH = 1000;

const folder = mkdtempSync(join(tmpdir(), "hubsweep-screenshot-"));
const browser = await launchChromium();
try {
  const [, study] = /^```yaml file=school\.yaml\n(.*?)^```/ms.exec(readFileSync("docs/how-to/economics.md", "utf8"))!;
  copyFileSync("scenarios/starter/study.yaml", join(folder, "study.yaml"));
  writeFileSync(join(folder, "school.yaml"), study!);
  execFileSync(process.execPath, ["dist/hubsweep.js", "run", join(folder, "school.yaml"), "--out", folder]);
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 2000 } });
  await page.goto(pathToFileURL(join(folder, "report.html")).href);
  const top = (await page.locator(".findings").first().boundingBox())!;
  const clip = { x: 0, y: 0, width: WIDTH, height: Math.ceil(top.y + top.height) + 8, scale: 1 };
  // WebP is far smaller than PNG, and is asked of the browser itself.
  const session = await page.context().newCDPSession(page);
  const { data } = await session.send("Page.captureScreenshot", { format: "webp", quality: 85, clip });
  writeFileSync(PICTURE, data, "base64");
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
