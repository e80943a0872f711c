import type { Command } from "commander";
import { allChecks } from "../../../suites/index.js";
import { UsageError } from "../../harness/base/outcomes.js";
import { allRequirements } from "../../harness/checks/requirements.js";
import { selector } from "../../harness/checks/selection.js";
import { printableJson } from "../../report/printable.js";
import { examples, type Format, formatOption } from "../options.js";

const isRequirement = (pattern: string): boolean => /^[a-z]+-(\d+|\*)$/i.test(pattern);

/** Such as `SRP-4`, or `SRP-*` for all of a page. */
function requirementsNamed(pattern: string): string[] {
  const ids = allRequirements().map(({ id }) => id);
  const wanted = pattern.toUpperCase();
  const found = ids.filter((id) => id === wanted || id.replace(/\d+$/, "*") === wanted);
  if (found.length > 0) return found;
  throw new UsageError(`The spec has no requirement ${pattern}. \`keywrap list --requirements\` shows them.`);
}

function list(patterns: string[], options: { requirements?: boolean; format: Format }): void {
  const named = patterns.filter(isRequirement).flatMap(requirementsNamed);
  const paths = patterns.filter((pattern) => !isRequirement(pattern));
  const selects = selector(allChecks(), paths);
  const isOnPath = (id: string) => (paths.length > 0 || named.length === 0) && selects(id);
  const checks = allChecks()
    .filter(({ id, covers }) => isOnPath(id) || covers.some((each) => named.includes(each)))
    .map(({ id, covers }) => ({ id, requirements: covers }));
  const requirements = allRequirements().filter(
    ({ id }) =>
      patterns.length === 0 ||
      named.includes(id) ||
      checks.some((check) => isOnPath(check.id) && check.requirements.includes(id)),
  );
  if (options.format === "json") {
    process.stdout.write(printableJson({ formatVersion: 1, checks, requirements }));
  } else if (options.requirements) {
    console.log(requirements.map((r) => `${r.id} (${r.role}, ${r.level}), ${r.source}\n  ${r.text}`).join("\n"));
  } else if (checks.length === 0) {
    const lines = requirements.map(
      ({ id, untestable }) =>
        `No check covers ${id}.${untestable ? ` It is not testable from outside: ${untestable}` : ""}`,
    );
    console.log(lines.join("\n"));
  } else {
    const width = Math.max(...checks.map(({ id }) => id.length));
    console.log(checks.map((check) => `${check.id.padEnd(width)}  ${check.requirements.join(" ")}`).join("\n"));
  }
}

export function define(command: Command): void {
  command
    .argument("[pattern...]", "only these checks or folders of checks, or the checks of these requirements")
    .option("--requirements", "list the requirements in place of the checks; JSON always has both")
    .addOption(formatOption())
    .addHelpText("after", examples("keywrap list server/reset", "keywrap list SRP-4", "keywrap list --requirements"))
    .action(list);
}
