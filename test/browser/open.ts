import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/chromium.ts";
import { pageText } from "../report/studies.ts";
import { scratchFolder } from "../support/run.ts";

export const PHONE = { width: 360, height: 740 };

/** Gives ways to open a report from disk. A test fails if its page logs an error or asks for anything else. */
export function useBrowser() {
  let browser = null;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function open(folder, options = {}) {
    const url = pathToFileURL(join(folder, "report.html")).href;
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, ...options });
    const faults = [];
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.url() !== url && faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  }
  const openStudy = async (study, options) => open(scratchFolder({ "report.html": await pageText(study) }), options);
  return { open, openStudy };
}

export async function textsOf(locator) {
  return (await locator.allTextContents()).map((text) => text.replace(/\s+/g, " ").trim());
}

export const numberIn = (text) => Number(/-?[\d.]+/.exec(text.replaceAll(",", "").replace("−", "-"))?.[0] ?? 0);

export function figureOf(page, title) {
  return page.locator("figure").filter({ has: page.locator("figcaption span").getByText(title, { exact: true }) });
}

/** A table's cells by the text of each row's first. */
export async function rowsOf(page, label) {
  const rows = await page.getByRole("region", { name: label }).locator("tbody tr").all();
  const cells = await Promise.all(rows.map((row) => textsOf(row.locator("td"))));
  return Object.fromEntries(cells.map(([first, ...rest]) => [first, rest]));
}

export function overflowOf(page) {
  return page.evaluate("document.documentElement.scrollWidth - innerWidth");
}
