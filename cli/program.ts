import { Argument, Command, InvalidArgumentError, Option } from "commander";
import { version } from "../package.json";

// Each command is loaded only when it runs, so that --help needs neither the solver nor the AWS SDK.
export const program = new Command("hubsweep")
  .description("Size and dispatch energy systems across many scenarios.")
  .version(version)
  .addHelpText("after", "\nExample:\n  hubsweep init\n  hubsweep run study.yaml")
  .exitOverride();

const studyArgument = (): Argument => new Argument("[study]", "a YAML or JSON file").default("study.yaml");

const setOption = (): Option =>
  new Option("--set <KEY=VALUE>", "override a parameter or a dotted path; may be repeated")
    .argParser((text, earlier: string[]) => [...earlier, text])
    .default([], "none");

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1.");
  return Number(text);
}

function amount(text: string): number {
  if (!/^\d*\.?\d+$/.test(text) || Number(text) === 0) throw new InvalidArgumentError("It must be a number above 0.");
  return Number(text);
}

const MS_IN = { h: 3_600_000, d: 86_400_000, w: 604_800_000 };

function ageInMs(text: string): number {
  const [, count, unit] = /^(\d+)([hdw])$/.exec(text) ?? [];
  if (!unit) throw new InvalidArgumentError("It must be whole hours, days or weeks, such as 36h, 30d or 8w.");
  return Number(count) * MS_IN[unit as keyof typeof MS_IN];
}

const workersOption = (): Option =>
  new Option("--workers <n>", "solves at once on this machine (default: one for each core)").argParser(wholeNumber);
const detachOption = (): Option => new Option("--detach", "on AWS: print the run's id and return at once");
const budgetOption = (): Option =>
  new Option("--budget <usd>", "on AWS: refuse a run estimated above this, and stop one that reaches it").argParser(
    amount,
  );
const deploymentOption = (): Option =>
  new Option("--deployment <name>", "on AWS: the stack's deploymentName (default: hubsweep)").env(
    "HUBSWEEP_DEPLOYMENT",
  );

program
  .command("init")
  .description("copy an example, or write a study from your own files; never over existing files")
  .argument("[example]", "its name (default: starter, into this folder). With your own files: the folder for the study")
  .argument("[dir]", "where it goes (default: a folder of the example's name)")
  .option("--list", "only list them")
  .option("--weather <file>", "a weather file with the sun, to write a study from")
  .option("--load <file>", "a meter file, to write a study from")
  .option("--column <name>", "the load's column (default: the likeliest)")
  .option("--unit <unit>", "the load's unit, where the file states none (default: kW)")
  .addOption(
    new Option("--carrier <carrier>", "what the load is, where its name does not tell").choices([
      "electricity",
      "heat",
    ]),
  )
  .addHelpText(
    "after",
    "\nExample:\n  hubsweep init zurich my-hub\n  hubsweep init --weather site.epw --load meter.csv",
  )
  .action(async (example, dir, { list, ...files }) => {
    process.exitCode =
      Object.keys(files).length > 0 && !list
        ? await (await import("./prepare/own-files/init.ts")).initFromFiles([example, dir].filter(Boolean), files)
        : (await import("./prepare/init.ts")).initCommand(example, dir, { list });
  });

program
  .command("catalogue")
  .description("list the technologies that a study can use, or show one's figures and sources")
  .argument("[name]", "the entry to show")
  .option("--year <year>", "the year to write its keys for (default: 2025)")
  .option("--json", "print JSON")
  .addHelpText("after", "\nExample:\n  hubsweep catalogue heatPump --year 2035")
  .action(async (name, options) => {
    process.exitCode = (await import("./prepare/catalogue.ts")).catalogueCommand(name, options);
  });

program
  .command("validate")
  .description("check a study without solving it")
  .addArgument(studyArgument())
  .addOption(setOption())
  .addHelpText("after", "\nExample:\n  hubsweep validate study.yaml")
  .action(async (file, options) => {
    process.exitCode = await (await import("./prepare/validate.ts")).validateCommand(file, options);
  });

program
  .command("series")
  .description("list a data file's columns, or read one")
  .argument("<file>", "a table, workbook or weather file")
  .option("--column <name>", "the column to read")
  .option("--json", "print JSON")
  .option("--sheet <name>", "a workbook's sheet")
  .option(
    "--where <column=text>",
    "only rows whose cell there begins so; may be repeated",
    (text, all: string[] = []) => [...all, text],
  )
  .option("--cumulative", "the column is a running total")
  .option("--no-cumulative", "it is not, though it keeps rising")
  .option("--unit <unit>", "the unit, where the file states none")
  .option("--timezone <zone>", "for stamps with no offset")
  .option("--date-order <order>", "where the dates leave it open")
  .option("--decimal <mark>", "where the numbers leave it open")
  .option("--stamps <side>", "whether a stamp marks its step's start or end")
  .addHelpText("after", "\nExample:\n  hubsweep series zurich.epw --column ghi")
  .action(async (file, options) => {
    process.exitCode = await (await import("./series.ts")).seriesCommand(file, options);
  });

program
  .command("run")
  .description("solve a study's scenarios")
  .addArgument(studyArgument())
  .option("--out <dir>", "where results go and are reused from (default: results/ and the study's file name)")
  .addOption(workersOption().conflicts("cloud"))
  .addOption(setOption())
  .option("--json", "print the summary as JSON")
  .option("--cloud", "run it on the deployed stack")
  .addOption(detachOption())
  .addOption(budgetOption())
  .addOption(deploymentOption())
  .addHelpText("after", "\nExample:\n  hubsweep run study.yaml --out results --set gasPrice=0.08")
  .action(async (file, options) => {
    process.exitCode = await (await import("./run/run.ts")).runCommand(file, options);
  });

/** A command that takes a run. */
const onRun = (name: string, description: string, example: string): Command =>
  program
    .command(name)
    .description(description)
    .argument("<run>", "a run's folder or id, or a schedule's name for its last good run")
    .addOption(deploymentOption())
    .addHelpText("after", `\nExample:\n  hubsweep ${name} ${example}`);

onRun("status", "show a run's counts and time left", "results/study")
  .option("--json", "print JSON")
  .action(async (run, options) => {
    process.exitCode = await (await import("./run/status.ts")).statusCommand(run, options);
  });

onRun("fetch", "write a run's results to a folder, even if it is not finished", "nightly --out tonight")
  .option("--out <dir>", "where results go (default: the run's folder, or results/ and its id)")
  .option("--json", "print the summary as JSON")
  .action(async (run, options) => {
    process.exitCode = await (await import("./outputs/fetch.ts")).fetchCommand(run, options);
  });

onRun("report", "write a run's report.html again, solving nothing", "results/study")
  .option("--out <path>", "a folder, or a file that ends in .html (default: the run's folder)")
  .option("--real-year", "draw each design's weeks and storage levels from its check on the real year")
  .action(async (run, options) => {
    process.exitCode = await (await import("./outputs/report.ts")).reportCommand(run, options);
  });

onRun(
  "dispatch",
  "write one scenario's flows and storage levels to standard output, as CSV",
  "results/study > year.csv",
)
  .option("--scenario <id>", "an id from results.csv (default: the first scenario)")
  .option("--alternative <name.end>", "the design at an end of a technology's range, such as pv.least or pv.most")
  .option("--future <name>", "one of the study's futures (default: the likeliest)")
  .option("--stage <year>", "one of its stages, by its first year (default: the first)")
  .option("--real-year", "the design's check on the real year, in place of its typical days")
  .action(async (run, options) => {
    process.exitCode = await (await import("./outputs/dispatch.ts")).dispatchCommand(run, options);
  });

onRun("cancel", "stop a run, keeping what it has solved", "results/study").action(async (run, options) => {
  process.exitCode = await (await import("./run/cancel.ts")).cancelCommand(run, options);
});

onRun("resume", "solve what a run left unsolved or failed, on the inputs that it stored", "results/study")
  .addOption(workersOption())
  .option("--json", "print the summary as JSON")
  .addOption(detachOption())
  .addOption(budgetOption())
  .action(async (run, options) => {
    process.exitCode = await (await import("./run/resume.ts")).resumeCommand(run, options);
  });

onRun("diff", "say what changed between two runs", "results/monday results/tuesday")
  .argument("[later]", "the later run (default: compare <run> with the last good run before it)")
  .option("--json", "print every change as JSON")
  .action(async (run, later, options) => {
    process.exitCode = await (await import("./outputs/diff.ts")).diffCommand(run, later, options);
  });

program
  .command("export")
  .description("write one scenario's whole MILP to standard output")
  .addArgument(studyArgument())
  .addOption(new Option("--format <format>", "the file format").choices(["mps", "lp"]).default("mps"))
  .option("--scenario <id>", "an id from summary.json (default: the first scenario)")
  .addOption(setOption())
  .addHelpText("after", "\nExample:\n  hubsweep export study.yaml --format mps > study.mps")
  .action(async (file, options) => {
    process.exitCode = await (await import("./prepare/export.ts")).exportCommand(file, options);
  });

program
  .command("check")
  .description("try a deployed stack with three small runs, for about a cent")
  .option("--cloud", "the stack on AWS, which is all that it checks so far")
  .addOption(deploymentOption())
  .addHelpText("after", "\nExample:\n  hubsweep check --cloud")
  .action(async (options) => {
    process.exitCode = await (await import("./upkeep/check.ts")).checkCommand(options);
  });

program
  .command("prune")
  .description("show or delete old runs, and the stored results that no kept run needs")
  .argument("[folder]", "a results folder")
  .option("--cloud", "the deployed stack's bucket instead")
  .addOption(new Option("--keep <n>", "keep the newest n runs of each study file or schedule").argParser(wholeNumber))
  .addOption(new Option("--older-than <age>", "keep runs that are younger, such as 36h, 30d or 8w").argParser(ageInMs))
  .option("--delete", "delete it; without this, it is only shown")
  .addOption(deploymentOption())
  .addHelpText("after", "\nExample:\n  hubsweep prune results/study --keep 7 --delete")
  .action(async (folder, options) => {
    process.exitCode = await (await import("./upkeep/prune.ts")).pruneCommand(folder, options);
  });
