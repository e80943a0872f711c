import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const CLI = resolve("dist/src/cli/main.js");

/** Starts the built command as a user would. `ended` gives its exit status and all that it printed. */
export function startKeywrap(args: string[], { cwd = ".", env = {}, input = "" } = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  child.stdin.end(input);
  const ended = new Promise<typeof output & { status: number | null }>((done) =>
    child.on("close", (status) => done({ status, ...output })),
  );
  return { child, output, ended };
}

export const keywrap = (...args: Parameters<typeof startKeywrap>) => startKeywrap(...args).ended;

/** Runs a command with `--format json`, and adds the parsed document as `json`. */
export async function keywrapJson(args: string[], options = {}) {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const run = await keywrap(args.toSpliced(end, 0, "--format", "json"), options);
  if (!run.stdout) throw new Error(`keywrap printed no JSON, and ended with status ${run.status}:\n${run.stderr}`);
  return { ...run, json: JSON.parse(run.stdout) };
}

/** A folder, with a space in its name, that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "keywrap test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
