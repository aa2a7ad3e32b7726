import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { exportProgram } from "../../shared/milp/export.ts";
import { programFor } from "../../shared/model/caps.ts";
import { buildModel } from "../../shared/model/model.ts";
import { problemOf } from "../../shared/model/problem.ts";
import { randomProject } from "../support/random-project.ts";
import { randomStudy } from "../support/random-study.ts";
import { referenceOptimum } from "../support/reference-model.ts";
import { scratchFolder } from "../support/run.ts";
import { exact, systemOf } from "../support/studies.ts";

async function exported(study, format) {
  const system = await systemOf(study);
  const { lines, loosePairs } = exportProgram(programFor(buildModel(problemOf(system))), format);
  return { text: `${[...lines].join("\n")}\n`, loosePairs };
}

const SOLVERS = {
  cbc: {
    args: (file) => [file, "ratio", "0", "solve", "solution", "answer"],
    optimum: /^Optimal - objective value (\S+)/,
  },
  glpsol: {
    args: (file) => [file.endsWith("mps") ? "--freemps" : "--lp", file, "--output", "answer"],
    optimum: /OPTIMAL\s+Objective:\s+\S+ = (\S+)/,
  },
};

/** Other solvers take a huge maximum at its word only within their tolerances, so these get modest ones. */
const modest = (study) => JSON.parse(JSON.stringify(study).replaceAll("1000000000", "200"));

for (const [solver, { args, optimum }] of Object.entries(SOLVERS)) {
  const isAbsent = spawnSync(solver, ["--version"], { input: "" }).error !== undefined;
  const title = isAbsent ? `${solver} (skipped: it is not installed)` : solver;

  describe.skipIf(isAbsent && process.env.CI !== "true").each(["mps", "lp"])(`${title} reads %s`, (format) => {
    const solve = (text) => {
      const cwd = scratchFolder({ [`study.${format}`]: text });
      const { error, stdout } = spawnSync(solver, args(`study.${format}`), { cwd, encoding: "utf8" });
      expect(error, `${solver} must be installed when CI=true`).toBeUndefined();
      const found = optimum.exec(readFileSync(join(cwd, "answer"), "utf8"));
      expect(found, stdout).not.toBeNull();
      return Number(found[1]);
    };

    test("with a constant, awkward names and a pair that matters", async () => {
      const study = exact(`
        carriers:
          Strom (Süd): { demand: 1, import: { price: 1, max: 9 }, export: { price: 2, max: 9 } }
          e1: { demand: 2 }
        technologies:
          1st plant: { kind: source, output: e1, size: 1, maintenance: { perSize: 100 } }
          1st-plant: { kind: source, output: e1, size: { max: 5 }, investment: { perSize: 3, fixed: 10 } }
          end: { kind: source, output: e1, investment: { perSize: 50 } }`);
      expect(solve((await exported(study, format)).text)).toBeCloseTo(1 + 100 + 13, 6);
    });

    test("with several modules", async () => {
      const engine = { kind: "source", output: "power", size: { step: 4 }, investment: { perSize: 1 } };
      const study = exact({ carriers: { power: { demand: 10 } }, technologies: { engine } });
      expect(solve((await exported(study, format)).text)).toBeCloseTo(12, 6);
    });

    test("and reaches the optimum of random studies", async () => {
      let compared = 0;
      for (let seed = 0; compared < 12; seed++) {
        const study = modest(compared < 8 ? randomStudy(seed) : randomProject(seed, randomStudy));
        const { text, loosePairs } = await exported(study, format);
        const reference = loosePairs.length === 0 ? referenceOptimum(study) : undefined;
        if (!reference || reference.isBoxed) continue;
        expect(solve(text), `seed ${seed}`).toBeCloseTo(reference.value, 4);
        compared++;
      }
    });
  });
}

test("a pair with no bound is handed back, to be named", async () => {
  const study = `
    series: { price: [1, 2] }
    carriers: { power: { import: { price: price } } }
    technologies: { store: { kind: storage, carrier: power, chargeEfficiency: 0.9 } }`;
  expect((await exported(study, "mps")).loosePairs).toHaveLength(2);
});
