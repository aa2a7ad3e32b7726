// Prints the key of each combination's first solve in each study named, for comparing two versions of Node.
import { readInput } from "../../shared/local/read-file.ts";
import { loadStudy } from "../../shared/study/study.ts";
import { jobsOn } from "../../shared/sweep/scenarios/scenarios.ts";

const keys = {};
for (const file of process.argv.slice(2)) {
  const study = await loadStudy({ file, sets: [] }, readInput);
  keys[file] = [];
  for (let index = 0; index < study.combinations; index++) {
    const { system } = await study.resolve(index);
    keys[file].push(jobsOn(system, index)({ objective: system.objective }).key);
  }
}
console.log(JSON.stringify({ node: process.versions.node, keys }));
