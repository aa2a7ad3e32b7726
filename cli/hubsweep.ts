#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { EXIT_FAILED, EXIT_REFUSED, isRefusal } from "./exit.ts";

// Each command is loaded only when it runs, so that --help needs neither the solver nor the AWS SDK.
const program = new Command("hubsweep")
  .description("Size and dispatch energy systems across many scenarios.")
  .exitOverride();

const setOption = (): Option =>
  new Option("--set <KEY=VALUE>", "override a parameter or a dotted path; may be repeated")
    .argParser((text, earlier: string[]) => [...earlier, text])
    .default([], "none");

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1.");
  return Number(text);
}

program
  .command("validate")
  .description("check a study without solving it")
  .argument("<study>", "a YAML or JSON file")
  .addOption(setOption())
  .addHelpText("after", "\nExample:\n  hubsweep validate study.yaml")
  .action(async (file, options) => {
    process.exitCode = await (await import("./validate.ts")).validateCommand(file, options);
  });

program
  .command("series")
  .description("list a data file's columns, or read one")
  .argument("<file>", "a table, workbook or weather file")
  .option("--column <name>", "the column to read")
  .option("--json", "print JSON")
  .option("--sheet <name>", "a workbook's sheet")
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
  .argument("<study>", "a YAML or JSON file")
  .option("--out <dir>", "where results go and are reused from (default: results/ and the study's file name)")
  .option("--workers <n>", "solves at once (default: one for each core)", wholeNumber)
  .addOption(setOption())
  .option("--json", "print the summary as JSON")
  .addHelpText("after", "\nExample:\n  hubsweep run study.yaml --out results --set gasPrice=0.08")
  .action(async (file, options) => {
    process.exitCode = await (await import("./run.ts")).runCommand(file, options);
  });

program
  .command("export")
  .description("write one scenario's whole MILP to standard output")
  .argument("<study>", "a YAML or JSON file")
  .addOption(new Option("--format <format>", "the file format").choices(["mps", "lp"]).default("mps"))
  .option("--scenario <id>", "an id from summary.json (default: the first scenario)")
  .addOption(setOption())
  .addHelpText("after", "\nExample:\n  hubsweep export study.yaml --format mps > study.mps")
  .action(async (file, options) => {
    process.exitCode = await (await import("./export.ts")).exportCommand(file, options);
  });

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // The reader, such as `head`, has seen enough.
  if (error.code === "EPIPE") process.exit();
  throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_REFUSED;
  else {
    process.stderr.write(`${error instanceof Error ? error.message : error}\n`);
    process.exitCode = isRefusal(error) ? EXIT_REFUSED : EXIT_FAILED;
  }
}
