import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "./support/keywrap.js";

/** Who imports whom, and the rule that this breaks, if any. */
const IMPORTS = [
  ["src/server/a", "src/crypto/a"],
  ["src/crypto/b", "src/protocol/b", "no-arrow-from-crypto"],
  ["src/harness/targets/c", "src/harness/base/c"],
  ["src/harness/network/d", "src/harness/mail/d", "no-arrow-from-network"],
  ["suites/attack/driver/e", "suites/system/cases/e"],
  ["suites/server/checks/f", "suites/client/driver/f", "no-arrow-from-serverSuite"],
  ["suites/server/checks/g", "src/server/g", "no-arrow-from-serverSuite"],
  ["suites/client/driver/h", "suites/client/cases/h", "no-arrow-from-driver"],
  ["suites/reference/i", "suites/evidence/selftest/i", "no-arrow-from-reference"],
  ["src/cli/commands/mutants", "suites/evidence/mutants/j"],
  ["src/cli/commands/server", "suites/evidence/selftest/k", "no-evidence-in-a-users-run"],
  ["src/server/l", "src/server/m", "no-cycle"],
  ["src/server/m", "src/server/l"],
];

test("the linter refuses what the diagram has no arrow for, and a cycle, also among types", () => {
  const cwd = scratchFolder();
  const append = (module, text) => {
    mkdirSync(join(cwd, dirname(module)), { recursive: true });
    appendFileSync(join(cwd, `${module}.ts`), text);
  };
  for (const [from, to] of IMPORTS) {
    append(from, `import type { Thing } from "./${relative(dirname(from), to)}.js";\n`);
    append(to, "");
  }

  const flags = ["--config", resolve(".dependency-cruiser.js"), "--output-type", "json"];
  const { stdout } = spawnSync(resolve("node_modules/.bin/depcruise"), ["src", "suites", ...flags], { cwd });
  const found = JSON.parse(stdout).summary.violations.map(({ from, rule }) => `${from} ${rule.name}`);
  expect(found.sort()).toEqual(IMPORTS.flatMap(([from, , rule]) => (rule ? `${from}.ts ${rule}` : [])).sort());
});
