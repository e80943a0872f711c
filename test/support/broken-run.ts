import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratchFolder, startKeywrap } from "./keywrap.js";

export { brokenAdapter, brokenServer } from "./broken-targets.js";

/** A zombie has ended, and only waits for a container's first process to notice. */
export const isRunning = (pid) => /^\s*[^Z\s]/.test(String(spawnSync("ps", ["-o", "stat=", "-p", pid]).stdout));

/** Starts a run against broken targets. `ended` also shows that it left no process and no temporary folder. */
export function startBrokenRun([command, ...args]: string[], env = {}) {
  const folder = scratchFolder();
  const [PIDS, TMPDIR, reportFile] = ["pids", "tmp", "report.json"].map((name) => join(folder, name));
  mkdirSync(TMPDIR);
  const run = startKeywrap([...command.split(" "), "--report", reportFile, ...args], { env: { PIDS, TMPDIR, ...env } });
  const pids = () => (existsSync(PIDS) ? readFileSync(PIDS, "utf8").trim().split("\n") : []);
  const ended = run.ended.then(async (output) => {
    expect(pids()).not.toEqual([]);
    await expect.poll(() => pids().filter(isRunning), { timeout: 10_000 }).toEqual([]);
    expect(readdirSync(TMPDIR)).toEqual([]);
    return { ...output, report: existsSync(reportFile) ? JSON.parse(readFileSync(reportFile, "utf8")) : undefined };
  });
  return { child: run.child, pids, ended };
}

export const brokenRun = (...args: Parameters<typeof startBrokenRun>) => startBrokenRun(...args).ended;
