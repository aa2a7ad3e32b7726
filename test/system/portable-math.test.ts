import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";

/** Powers of 2 and squares are exact, and a logarithm that is rounded to a whole number goes into no key. */
const VARYING = /(?<!\b2) \*\* (?!2\b)|(?<!Math\.round\()Math\.(pow|exp|expm1|log\w*|a?(sin|cos|tan)\w*|hypot|cbrt)\b/;

it("nothing that goes into a scenario's key uses a function whose last bit varies between versions of Node", () => {
  const files = ["shared/study", "shared/series", "shared/time", "shared/system"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).flatMap((file) => (file.endsWith(".ts") ? `${folder}/${file}` : [])),
  );
  const lines = files.flatMap((file) =>
    readFileSync(file, "utf8")
      .split("\n")
      .map((line) => `${file}: ${line}`),
  );
  expect(lines.length).toBeGreaterThan(1000);
  expect(lines.filter((line) => VARYING.test(line))).toEqual([]);
});
