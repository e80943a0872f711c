import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deriveAccountKeys } from "../dist/src/crypto/account-keys.js";
import { toHex } from "../dist/src/crypto/bytes.js";
import { digestOf } from "../dist/src/harness/checks/selection.js";
import { withVerdict } from "../dist/src/harness/runs/run-report.js";
import { CLI, costOf, duration, inScratchFolder, node } from "./measure.js";

async function tenfold(what, size, argumentsFor) {
  const [small, large] = [await costOf(argumentsFor(size)), await costOf(argumentsFor(10 * size))];
  const sizes = `${(10 * size).toLocaleString("en")} ÷ ${size.toLocaleString("en")} ${what}`;
  const memory = `${large.megabytes.toFixed(0)} MB; ${small.megabytes.toFixed(0)} MB`;
  return [
    {
      work: `${sizes}: time`,
      ratio: large.ms / small.ms,
      most: 11,
      detail: `${duration(large.ms)}; ${duration(small.ms)}`,
    },
    { work: `${sizes}: peak memory`, ratio: large.megabytes / small.megabytes, most: 10, detail: memory },
  ];
}

function vectorFile(folder, size) {
  const shipped = JSON.parse(readFileSync(join(import.meta.dirname, "../vectors/account-keys.json"), "utf8"));
  const [group] = shipped.testGroups;
  const tests = Array.from({ length: size }, (_, index) => {
    const C = randomBytes(32);
    const values = Object.entries({ C, ...deriveAccountKeys(C) }).map(([name, bytes]) => [name, toHex(bytes)]);
    return { ...group.tests[0], tcId: index + 1, ...Object.fromEntries(values) };
  });
  const file = join(folder, "vectors.json");
  writeFileSync(file, JSON.stringify({ ...shipped, numberOfTests: size, testGroups: [{ ...group, tests }] }));
  return file;
}

function reportFile(folder, size) {
  const real = JSON.parse(node(CLI, "selftest", "--only", "vectors/wrap", "--format", "json").stdout);
  const checks = Array.from({ length: size }, (_, index) => {
    const check = { ...real.checks[0], id: `vectors/folder-${index >> 4}/case-${index}` };
    // Warnings are shown as fully as failures, and leave the exit status at 0.
    return index % 10 ? check : { ...check, status: "warned", violated: "HTTP-5", message: `Warning ${index}` };
  });
  const file = join(folder, "run.json");
  const scope = { ...real.scope, selected: size, offered: size, digest: digestOf(checks.map(({ id }) => id)) };
  writeFileSync(file, JSON.stringify(withVerdict({ ...real, scope, checks })));
  return file;
}

export const growth = () =>
  inScratchFolder(async (folder) => {
    const reports = ["json", "xml", "md", "html"].flatMap((kind) => ["--report", join(folder, `report.${kind}`)]);
    return [
      ...(await tenfold("histories", 200, (size) => ["selftest", "--only", "attack", "--runs", String(size)])),
      ...(await tenfold("vectors", 5000, (size) => ["vectors", "verify", "--custom", vectorFile(folder, size)])),
      ...(await tenfold("report rows", 10_000, (size) => ["merge", reportFile(folder, size), ...reports])),
    ];
  });

const SERVE = `'${process.execPath}' '${CLI}' serve`;

/** `--depth` ends at 8. */
export async function depth() {
  const at = (times) => costOf(["server", "--start", SERVE, "--depth", String(times)]);
  const [small, large] = [await at(1), await at(8)];
  const detail = `${duration(large.ms)} and ${large.megabytes.toFixed(0)} MB; ${duration(small.ms)} and ${small.megabytes.toFixed(0)} MB`;
  return [{ work: "`server --depth 8` ÷ `--depth 1`", ratio: large.ms / small.ms, most: 8.8, detail }];
}
