import { readdirSync, readFileSync } from "node:fs";
import { prepareText, runStudy } from "./run.ts";

/** One folder of `scenarios/`: its files by name, and ways to check and run them with `--set` texts. */
export function example(name) {
  const folder = new URL(`../../scenarios/${name}/`, import.meta.url);
  const files = Object.fromEntries(
    readdirSync(folder).map((file) => [file, readFileSync(new URL(file, folder), "utf8")]),
  );
  // In a folder, since an example's study.yaml would otherwise replace the one that extends it.
  const inFolder = Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]));
  const prepare = (file, ...sets) => prepareText({ extends: `${name}/${file}` }, { files: inFolder, sets });
  return {
    files,
    prepare,
    system: async (file, ...sets) => (await (await prepare(file, ...sets)).study.resolve(0)).system,
    run: async (file, changes = {}) =>
      (await runStudy({ extends: `${name}/${file}`, ...changes }, { files: inFolder })).scenarios,
  };
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
