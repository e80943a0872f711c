import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect } from "vitest";
import { CLI, scratchFolder } from "../support/keywrap.js";

const PYTHON = "/usr/bin/python3";

export const ADAPTERS = {
  python: [PYTHON, resolve("examples/python/adapter.py")],
  javascript: [process.execPath, resolve("examples/javascript/adapter.js")],
};

/** For `--start`. */
export const SERVERS = {
  reference: `'${process.execPath}' '${CLI}' serve`,
  python: `KEYWRAP_CLOCK_FILE="$KEYWRAP_DATA_DIR/clock" ${PYTHON} '${resolve("examples/python/server.py")}'`,
};

/** The checks that did not pass, less the skipped ones whose ids match `lacking`. */
export const unpassed = ({ checks }, lacking = /^$/) =>
  checks.filter(({ id, status }) => status !== "passed" && !(status === "skipped" && lacking.test(id)));

/** A copy of the Python example. In each file under keywrap/, each text of its edits is replaced. */
export function editedPython(editsByFile) {
  const folder = scratchFolder();
  cpSync("examples/python", folder, { recursive: true });
  const edit = (source, [old, replacement]) => {
    expect(source).toContain(old);
    return source.replace(old, replacement);
  };
  for (const [file, edits] of Object.entries(editsByFile)) {
    const path = join(folder, "keywrap", file);
    writeFileSync(path, Object.entries(edits).reduce(edit, readFileSync(path, "utf8")));
  }
  return folder;
}
