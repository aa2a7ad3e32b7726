import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { buildSync } from "esbuild";
import { zipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { MAX_FILE_BYTES, MAX_UNPACKED_BYTES } from "../../shared/series/limits.ts";
import { count, runSeries, table } from "./files.ts";
import { workbook } from "./workbooks.ts";

const folder = mkdtempSync(join(tmpdir(), "series-"));
afterAll(() => rmSync(folder, { recursive: true }));

function save(content) {
  const file = join(folder, "data");
  writeFileSync(file, content);
  return file;
}

const loads = table("2024-01-01T00:00Z", ["1,5", ",6", "4,7"], { header: "time,Load [MW],Air (°C)" });

it("gives one column's figures in the file's own unit", async () => {
  const { status, out } = await runSeries(save(loads), { column: "load", json: true });
  expect(status).toBe(0);
  expect(JSON.parse(out)).toMatchObject({
    ...{ rows: 3, stepMinutes: 60, first: "2024-01-01T00:00:00+00:00", last: "2024-01-01T02:00:00+00:00" },
    ...{ unit: "MW", missing: 1, mean: 2.5, min: 1, max: 4 },
  });
});

it("lists the columns with their units, span and gaps", async () => {
  const { out } = await runSeries(save(loads), {});
  expect(out).toMatch(/3 rows, each 60 minutes; 2024-01-01T00:00/);
  expect(out).toMatch(/Air \(°C\) +degC +0 +6 +5 +7/);
  expect(out).toContain("gaps in Load [MW]: 1 hour from 2024-01-01 01:00");
});

it("refuses with the place, the cause and the flag that decides it", async () => {
  const file = save("y;x\n1;1,234");
  const { status, err } = await runSeries(file, { column: "x" });
  expect([status, err.split(" ")[0], err.includes("--decimal")]).toEqual([2, `${file}:2:2:`, true]);
  expect((await runSeries(file, { column: "x", decimal: "dot" })).status).toBe(2);
  expect(await runSeries(join(folder, "absent"), {})).toMatchObject({
    status: 2,
    err: expect.stringContaining("no such file"),
  });
});

describe("in a process with a 512 MB heap", () => {
  const program = join(folder, "series.cjs");
  const run = (file, env = {}) =>
    spawnSync(process.execPath, ["--max-old-space-size=512", program, file], {
      encoding: "utf8",
      env: { ...process.env, ...env },
    });
  const expectRefusal = (file, limit) =>
    expect(run(file)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(new RegExp(`^\\S+:1:1: .*limit of ${limit}.*\n$`)),
    });

  beforeAll(() => {
    const contents = `import { seriesCommand } from "../../cli/series.ts";
      seriesCommand(process.argv[2], { json: true }).then((status) => { process.exitCode = status; });`;
    buildSync({
      stdin: { contents, resolveDir: import.meta.dirname },
      bundle: true,
      platform: "node",
      outfile: program,
    });
  });

  it("refuses a file that is too large", () => {
    const file = save("x\n1\n");
    truncateSync(file, MAX_FILE_BYTES + 1);
    expectRefusal(file, "64 MiB");
  });

  it.each([
    ["rows", () => `x\n${"1\n".repeat(5e6)}`],
    ["cells", () => `x,y\n${`${"1,".repeat(99)}1\n`.repeat(1e5)}`],
    ["values", () => `[${"1,".repeat(2e6)}1]`],
    ["columns", () => `x,y\n${"1,".repeat(2e4)}1\n`],
    ["cells", () => workbook({ Far: '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>' })],
    ["rows", () => `date,${count(24).map((hour) => hour + 1)}\n${`2025-01-13${",1".repeat(24)}\n`.repeat(5e4)}`],
    ["rows", () => `200,1,E1,1,E1,,1,kWh,5,\n${`300,20250113${",1".repeat(288)},A\n`.repeat(4000)}`],
    [
      "tables",
      () =>
        count(501)
          .map((index) => `time,x${index}\n2025-01-13 00:00,1\n2025-01-13 01:00,1\n`)
          .join(""),
    ],
  ])("refuses too many %s", (what, content) => expectRefusal(save(content()), `\\d+ ${what}`));

  it("refuses a workbook that unpacks too far, whatever size it declares", () => {
    // Packed by zlib, which is far quicker, then stored and relabelled as packed. That leaves its declared size false.
    const packed = deflateRawSync(Buffer.alloc(MAX_UNPACKED_BYTES + 1, " "), { level: 1 });
    const book = Buffer.from(zipSync({ "xl/workbook.xml": packed }, { level: 0 }));
    const directory = book.lastIndexOf("PK\x01\x02");
    for (const method of [8, directory + 10]) book.writeUInt16LE(8, method);
    expectRefusal(save(book), "128 MiB");
    book.writeUInt32LE(MAX_UNPACKED_BYTES + 1, directory + 24);
    expectRefusal(save(book), "128 MiB");
  });

  it("reads the same whatever the machine's zone and locale", () => {
    const row = (line, stamp) =>
      `<row r="${line}"><c r="A${line}" t="d"><v>${stamp}</v></c><c r="B${line}"><v>1.5</v></c></row>`;
    const header = '<row r="1"><c r="A1" t="str"><v>time</v></c><c r="B1" t="str"><v>x</v></c></row>';
    const file = save(workbook({ Data: header + row(2, "2024-03-10T01:00:00") + row(3, "2024-03-10T02:00:00") }));
    const { stdout } = run(file, { TZ: "America/New_York", LC_ALL: "ar_EG.UTF-8" });
    expect(JSON.parse(stdout).columns).toMatchObject([{ first: "2024-03-10T01:00:00", stepMinutes: 60, mean: 1.5 }]);
  });
});
