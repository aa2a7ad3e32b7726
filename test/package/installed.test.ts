import { execFile, execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { blocksIn, PAGES, ROOT, read } from "../support/manual.ts";
import { synthesize } from "../support/stack.ts";

const checkout = fileURLToPath(ROOT);
const outside = mkdtempSync(join(tmpdir(), "hubsweep-package-"));
let tarball;

// npm puts the checkout's own tools and settings into a script's environment, and a user has none of them.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|userconfig))|VITEST|NODE_ENV)/.test(name)),
);
env.PATH = env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);

function sh(cwd, script) {
  const { status, stdout, stderr } = spawnSync("bash", ["-e", "-c", script], { cwd, env, encoding: "utf8" });
  expect(status, `${script}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Lets other tests run meanwhile. It rejects unless the script ends with status 0. */
const shBeside = (cwd, script) => promisify(execFile)("bash", ["-e", "-c", script], { cwd, env });

function folder(...names) {
  const path = join(outside, ...names);
  mkdirSync(path, { recursive: true });
  return path;
}

const install = (cwd, ...packages) =>
  sh(
    cwd,
    `test -f package.json || npm init -y; npm install --no-audit --no-fund --prefer-offline ${packages.join(" ")}`,
  );

beforeAll(() => {
  tarball = join(outside, sh(checkout, `npm pack --silent --pack-destination ${outside}`).trim().split("\n").at(-1));
  install(folder("user"), tarball);
});
afterAll(() => rmSync(outside, { recursive: true, force: true }));

function expectStarterToRun(cwd) {
  sh(cwd, "npx hubsweep init && npx hubsweep run");
  const { counts } = JSON.parse(readFileSync(join(cwd, "results/study/summary.json")));
  expect(counts).toMatchObject({ total: 15, solved: 15, failed: 0, infeasible: 0 });
  expect(readFileSync(join(cwd, "results/study/report.html"), "utf8").slice(0, 2000)).toContain("<title>School");
  const [, schema] = /\$schema=(.*)/.exec(readFileSync(join(cwd, "study.yaml"), "utf8"));
  expect(existsSync(join(cwd, schema))).toBe(true);
}

describe("the package", () => {
  it("is under 10 MB, and passes publint", () => {
    expect(statSync(tarball).size).toBeLessThan(10e6);
    expect(sh(checkout, `npx publint --strict ${tarball}`)).toContain("All good");
  });

  it("solves the starter from its tarball, with no CDK and no bundler installed", () => {
    expectStarterToRun(folder("user"));
    const installed = readdirSync(folder("user", "node_modules"));
    expect(installed.filter((name) => /cdk|constructs|esbuild|typescript/.test(name))).toEqual([]);
  });

  it("solves it from a git address too", () => {
    const repository = folder("repository");
    const files = execFileSync("git", ["ls-files", "-coz", "--exclude-standard"], { cwd: checkout, encoding: "utf8" });
    for (const file of files.split("\0").filter((name) => name && existsSync(join(checkout, name))))
      cpSync(join(checkout, file), join(repository, file));
    sh(repository, "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm copy");
    install(folder("from-git"), `git+${pathToFileURL(repository)}`);
    expectStarterToRun(folder("from-git"));
  });

  it("has every example whole, and lets nothing else be imported", () => {
    const cwd = folder("user", "examples");
    const names = sh(cwd, "npx hubsweep init --list").match(/(?<=^ {2})\S+/gm);
    const shipped = readdirSync(join(checkout, "scenarios")).filter((name) => !name.endsWith(".ts"));
    expect(names.toSorted()).toEqual(shipped);
    for (const name of names)
      sh(cwd, sh(cwd, `npx hubsweep init ${name}`).replace(/.*npx hubsweep run/s, "npx hubsweep validate"));
    const reaching = `node --input-type=module -e 'await import("hubsweep/dist/thread.js").catch((e) => console.log(e.code))'`;
    expect(sh(cwd, reaching)).toContain("ERR_PACKAGE_PATH_NOT_EXPORTED");
  });
});

describe("beside CDK and TypeScript", () => {
  const STRICT = "npx tsc --strict --module nodenext --target es2022 --types node";
  const tools = ["aws-cdk-lib", "constructs", "typescript", "@types/node"];
  const asLocked = (name) => `${name}@${JSON.parse(read(`node_modules/${name}/package.json`)).version}`;

  beforeAll(() => {
    install(folder("developer"), tarball, ...tools.map(asLocked));
    const cwd = folder("developer", "seed");
    sh(cwd, "npx hubsweep init && npx hubsweep init nightly && npx hubsweep run study.yaml");
    const hours = read("scenarios/zurich/synthetic-year.csv").trim().split("\n").slice(1);
    const table = (header, cellsOf) => {
      const stamp = (hour) => new Date(Date.UTC(2023, 0, 1, hour)).toISOString();
      return [header, ...hours.map((row, hour) => [stamp(hour), ...cellsOf(row.split(",").map(Number))])].join("\n");
    };
    writeFileSync(
      join(cwd, "weather.csv"),
      table("time,ghi (W/m2),temperature (°C)", ([sun, air]) => [1000 * sun, air]),
    );
    writeFileSync(
      join(cwd, "meter.csv"),
      table("time,Consumption (kW)", ([, , , power]) => [power]),
    );
    writeFileSync(
      join(cwd, "prices.csv"),
      table("time,Day-ahead Price (EUR/MWh)", ([, , spot]) => [1000 * spot]),
    );
  });

  it("gives a CDK app with no cdk.json the very template that the cloud suite runs", () => {
    const cwd = folder("developer", "twice");
    const app = `import { App, Stack } from "aws-cdk-lib";
      import { Hubsweep, type HubsweepProps } from "hubsweep/cdk";
      const props: HubsweepProps = { deploymentName: "hubsweep" };
      const app = new App({ outdir: "cdk.out" });
      const stack = new Stack(app, "Test");
      new Hubsweep(stack, "Hubsweep", props);
      new Hubsweep(stack, "Second");
      app.synth();`;
    const { template } = synthesize(folder("suite"), { deploymentName: "hubsweep" }, undefined, { isTwice: true });
    for (const file of ["app.cts", "app.mts"]) {
      writeFileSync(join(cwd, file), app);
      sh(cwd, `rm -rf cdk.out && ${STRICT} ${file} && node ${file.replace(/ts$/, "js")}`);
      expect(JSON.parse(readFileSync(join(cwd, "cdk.out/Test.template.json")))).toEqual(template);
    }
  });

  const isRun = ({ language, mark, file }) => file || (language === "sh" && !["clone", "aws"].includes(mark));
  it.concurrent.each(PAGES.filter((page) => blocksIn(page).some(isRun)))("runs the examples of %s", async (page) => {
    const cwd = folder("developer", page.replace(/\W/g, "-"));
    cpSync(folder("developer", "seed"), cwd, { recursive: true });
    for (const { language, file, text } of blocksIn(page).filter(isRun)) {
      if (file) writeFileSync(join(cwd, file), text);
      if (language === "sh") await shBeside(cwd, text);
      if (language === "ts") await shBeside(cwd, `${STRICT} ${file} && node ${file.replace(/ts$/, "js")}`);
    }
  });
});
