// npm run bench [-- NAME...]. Each figure is a ratio to a peer that is measured in the same run.
import { cpus } from "node:os";
import { accounts } from "./accounts.js";
import { depth, growth } from "./growth.js";
import { handshake } from "./handshake.js";
import { suites, tests } from "./release.js";
import { start } from "./start.js";
import { stretch } from "./stretch.js";

const BENCHMARKS = { handshake, stretch, start, tests, suites, growth, depth, accounts };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log("| Work | Ratio | Goal | Measured |\n| --- | --- | --- | --- |");
for (const name of names) {
  for (const { work, ratio, least, most, detail } of await BENCHMARKS[name]()) {
    const isMet = least ? ratio >= least : ratio <= most;
    const goal = `${least ? `≥ ${least}` : `≤ ${most}`}${isMet ? "" : ", missed"}`;
    console.log(`| ${work} | ${ratio.toPrecision(3)} | ${goal} | ${detail} |`);
    if (!isMet) process.exitCode = 1;
  }
}
