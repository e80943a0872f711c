import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../dist/src/cli/main.js", import.meta.url));

/** For `--import`: the process ends its standard error with its peak memory, in KiB. */
export const PRINT_PEAK_MEMORY = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => console.error(process.resourceUsage().maxRSS));`;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of each contender. They take turns, so that a busy moment costs them alike. */
export async function race(rounds, contenders) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, work] of Object.entries(contenders)) times[name].push(await millisecondsOf(work));
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

/** Runs Node to its end. A failed run must not count as a fast one. */
export function node(...args) {
  const run = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (run.status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${run.stdout.slice(-2000)}${run.stderr}`);
  return run;
}

/** The time and the peak memory of one whole `keywrap` process. Those that it starts are not counted. */
export async function costOf(args, cli = CLI) {
  let megabytes;
  const ms = await millisecondsOf(() => {
    const { stderr } = node("--import", PRINT_PEAK_MEMORY, cli, ...args);
    megabytes = Number(stderr.trimEnd().split("\n").at(-1)) / 1024;
  });
  return { ms, megabytes };
}

export async function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "keywrap-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const duration = (ms) => (ms < 1000 ? `${ms.toPrecision(3)} ms` : `${(ms / 1000).toPrecision(3)} s`);
