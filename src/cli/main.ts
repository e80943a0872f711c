#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { KeywrapError } from "../crypto/errors.js";
import { messageOf, UsageError } from "../harness/base/outcomes.js";
import { TOOL } from "../harness/base/package-files.js";
import { printable } from "../report/printable.js";
import { COMMANDS } from "./command-list.js";

const USAGE_EXIT_CODE = 2;

const program = new Command("keywrap")
  .description("Conformance suites, vectors and a reference for Recoverable Keywrapping")
  .version(TOOL.version)
  .enablePositionalOptions()
  .exitOverride();

const [first, second] = process.argv.slice(2);
for (const [name, description] of Object.entries(COMMANDS)) {
  const command = program.command(name).description(description);
  if (name === (first === "help" ? second : first)) {
    const { define }: { define(command: Command): void } = await import(`./commands/${name}.js`);
    define(command);
  }
}

// A reader such as `head` may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

function printError(error: unknown): void {
  const expected = error instanceof UsageError || error instanceof KeywrapError;
  const text = !expected && error instanceof Error && error.stack ? error.stack : messageOf(error);
  console.error(`keywrap: ${text.split("\n").map(printable).join("\n  ")}`);
}

// Status 1 is kept for a verdict, so even a fault of ours exits with 2.
process.on("uncaughtException", (error) => {
  printError(error);
  process.exit(USAGE_EXIT_CODE);
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : USAGE_EXIT_CODE;
  if (!(error instanceof CommanderError)) printError(error);
}
