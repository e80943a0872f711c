import { Command, Help } from "commander";
import { COMMANDS } from "../dist/src/cli/command-list.js";
import { addJudgeOptions } from "../dist/src/cli/judge.js";
import { addDeploymentOptions } from "../dist/src/cli/server-options.js";

const help = new Help();
const cell = (text) => text.replace(/[|*<]/g, "\\$&");
const optionRow = (option) => `| \`${option.flags}\` | ${cell(help.optionDescription(option))} |`;
const argumentRow = (argument) => `| \`${argument.name()}\` | ${cell(help.argumentDescription(argument))} |`;
const table = (rows) => (rows.length > 0 ? ["| Takes | Meaning |", "| --- | --- |", ...rows, ""] : []);

const SHARED = {
  "verdict options": addJudgeOptions(new Command()).options.map(optionRow),
  "server options": addDeploymentOptions(new Command()).options.map(optionRow),
};

function examplesOf(command) {
  let text = "";
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  const [, examples] = text.split("\nExamples:\n");
  if (!examples) throw new Error(`The help of ${command.name()} has no example`);
  return examples.replace(/^ {2}/gm, "").trimEnd();
}

function section(command) {
  const below = command.commands.flatMap(section);
  if (below.length > 0 && command.registeredArguments.length === 0) return below;
  const rows = command.options.map(optionRow);
  const shared = Object.entries(SHARED).filter(([, common]) => common.every((row) => rows.includes(row)));
  const own = rows.filter((row) => !shared.some(([, common]) => common.includes(row)));
  const links = shared.map(([title]) => `the [${title}](#${title.replace(" ", "-")})`).join(" and ");
  const usage = help.commandUsage(command);
  return [
    `## ${/^keywrap ([a-z ]+?)(?: \[| <|$)/.exec(usage)[1]}`,
    "",
    `\`${usage}\`: ${command.description()}.${links && ` It takes ${links}.`}`,
    "",
    ...table([...command.registeredArguments.map(argumentRow), ...own]),
    "```sh",
    examplesOf(command),
    "```",
    "",
    ...below,
  ];
}

/** The text of docs/commands.md. */
export async function commandReference() {
  const program = new Command("keywrap");
  for (const [name, description] of Object.entries(COMMANDS)) {
    const { define } = await import(`../dist/src/cli/commands/${name}.js`);
    define(program.command(name).description(description));
  }
  return [
    "# Commands",
    "",
    "Written by `npm run generate` from the commands' `--help`. [Gating a CI job](ci.md) has the exit statuses.",
    "",
    ...program.commands.flatMap(section),
    ...Object.entries(SHARED).flatMap(([title, rows]) => [
      `## ${title[0].toUpperCase()}${title.slice(1)}`,
      "",
      ...table(rows),
    ]),
  ].join("\n");
}
