import { readdirSync, readFileSync } from "node:fs";
import { prepareText, runStudy } from "./run.ts";

/** One folder of `scenarios/`: its files by name, and ways to check and run them with `--set` texts. */
export function example(name) {
  const folder = new URL(`../../scenarios/${name}/`, import.meta.url);
  const files = Object.fromEntries(
    readdirSync(folder).map((file) => [file, readFileSync(new URL(file, folder), "utf8")]),
  );
  const prepare = (file, ...sets) => prepareText({ extends: file }, { files, sets });
  return {
    files,
    prepare,
    system: async (file, ...sets) => (await (await prepare(file, ...sets)).study.resolve(0)).system,
    run: async (file, changes = {}) => (await runStudy({ extends: file, ...changes }, { files })).scenarios,
  };
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
