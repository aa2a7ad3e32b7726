import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { program } from "../../cli/program.ts";
import { hubsweep, scratchFolder } from "../support/run.ts";

describe("init", () => {
  it("lists the examples and copies the starter, which runs with no escape code in a pipe", () => {
    const cwd = scratchFolder();
    expect(hubsweep(["init", "--list"], { cwd }).stdout).toContain("zurich");
    expect(readdirSync(cwd)).toEqual([]);
    expect(hubsweep(["init"], { cwd }).stdout).toMatch(/zurich.*npx hubsweep run study\.yaml/s);
    expect(readFileSync(join(cwd, "study.yaml"), "utf8").split("\n").length).toBeLessThan(36);
    const { status, stdout, stderr } = hubsweep(["run"], { cwd });
    expect([status, stderr.includes("warning"), `${stdout}${stderr}`.includes("\x1b")]).toEqual([0, false, false]);
  });

  it("copies nothing if one file is in the way, and only what is missing if none differs", () => {
    const cwd = scratchFolder({ "base.yaml": "mine" });
    const refused = hubsweep(["init", "week", "."], { cwd });
    expect([refused.status, readdirSync(cwd)]).toEqual([2, ["base.yaml"]]);
    expect(refused.stderr).toContain("would replace base.yaml");
    expect(hubsweep(["init", "week", "base.yaml"], { cwd }).stderr).toContain("is not a folder");
    expect(readFileSync(join(cwd, "base.yaml"), "utf8")).toBe("mine");

    expect(hubsweep(["init", "week", "my plans/week"], { cwd }).stdout).toContain('run "my plans/week/study.yaml"');
    expect(hubsweep(["init", "week", "my plans/week"], { cwd }).stdout).toContain("is already in");
    const study = pathToFileURL(join(cwd, "my plans/week/study.yaml"));
    expect(existsSync(new URL(/\$schema=(.*)/.exec(readFileSync(study, "utf8"))[1], study))).toBe(true);
  });

  it("suggests a name", () => {
    expect(hubsweep(["init", "zürich"], { cwd: scratchFolder() })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean "zurich"?'),
    });
  });
});

describe("--help", () => {
  it.each(program.commands.map((command) => command.name()))("of %s has an example", (name) => {
    expect(hubsweep([name, "--help"]).stdout).toContain(`Example:\n  hubsweep ${name} `);
  });

  it("loads neither the solver nor the AWS SDK, and a local run loads no SDK", () => {
    const cwd = scratchFolder({
      "hook.mjs": `import { appendFileSync } from "node:fs";
        export const resolve = (name, context, next) => (appendFileSync("loaded", name + "\\n"), next(name, context));`,
      "register.mjs": 'import { register } from "node:module"; register("./hook.mjs", import.meta.url);',
      "study.yaml": "carriers: { heat: { demand: 1, import: { price: 1 } } }",
    });
    const loadedBy = (...args) => {
      writeFileSync(join(cwd, "loaded"), "");
      expect(hubsweep(args, { cwd, env: { ...process.env, NODE_OPTIONS: "--import ./register.mjs" } }).status).toBe(0);
      return readFileSync(join(cwd, "loaded"), "utf8");
    };
    // The SDK is built in, so it is known by the content of the files that are loaded.
    const loadsSdk = (...args) =>
      loadedBy(...args)
        .match(/^\.\/[\w-]+-[A-Z\d]{8}\.js$/gm)
        .some((file) => readFileSync(join("dist", file), "utf8").includes("// node_modules/@aws-sdk/"));
    expect([loadsSdk("--help"), loadsSdk("run", "--out", "other")]).toEqual([false, false]);
    expect(loadedBy("--help")).toContain("commander");
    expect(loadedBy("--help")).not.toMatch(/highs|aws-sdk/);
    expect(loadedBy("run")).toContain("highs");
    expect(loadedBy("run")).not.toContain("aws-sdk");
  });
});
