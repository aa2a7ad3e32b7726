#!/usr/bin/env node
import { CommanderError } from "commander";
import { EXIT_FAILED, EXIT_REFUSED, explain, isRefusal } from "./exit.ts";
import { program } from "./program.ts";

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
    process.stderr.write(`${explain(error)}\n`);
    process.exitCode = isRefusal(error) ? EXIT_REFUSED : EXIT_FAILED;
  }
}
