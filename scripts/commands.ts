// The manual's page of every command, from the command line's own definition.
import type { Command } from "commander";
import { program } from "../cli/program.ts";

const OPENING = `# Commands

<!-- Written by npm run generate, from cli/program.ts. -->

Run each as \`npx hubsweep COMMAND\`. With \`--help\`, a command prints its options and an example.

| exit status | means |
| --- | --- |
| 0 | it did what was asked. For a run, every scenario has an answer, and at least one has a design |
| 1 | it did not get that far: a scenario is unsolved or failed, none has a design, or something else went wrong |
| 2 | it was refused, for a mistake in the command, the study or a data file |
`;

function section(command: Command): string {
  const help = command.createHelp();
  const rows = [
    ...command.registeredArguments.map((each) => [help.argumentTerm(each), help.argumentDescription(each)]),
    ...command.options.map((each) => [help.optionTerm(each), help.optionDescription(each)]),
  ].map(([term, meaning]) => `| \`${term}\` | ${meaning!.replace(/<(\w+)>/g, "`$1`")} |\n`);
  const purpose = command.description().replace(/^./, (first) => first.toUpperCase());
  return `## ${command.name()}

${purpose}.

\`${help.commandUsage(command)}\`

| argument or option | meaning |
| --- | --- |
${rows.join("")}`;
}

export function commandsPage(): string {
  return [OPENING, ...program.commands.map(section)].join("\n");
}
