import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf, UsageError } from "../base/outcomes.js";

/** The file that a write to `path` would replace: a symbolic link is followed, and so kept. */
export const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

/** Node's own recursive mkdir never returns under a folder that refuses new entries with ENOENT. */
function makeFolder(folder: string): void {
  if (existsSync(folder) || folder === dirname(folder)) return;
  makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another shard may have been quicker.
    if (!existsSync(folder)) throw error;
  }
}

/** Tries the path now, so that a long run is not wasted. The function that it gives writes all or nothing. */
export function atomicWriter(path: string): (text: string) => void {
  const destination = realPath(path);
  const partial = `${destination}.${process.pid}.partial`;
  const attempt = (write: () => void): void => {
    try {
      write();
    } catch (error) {
      throw new UsageError(`${path} cannot be written: ${messageOf(error).replace(/, \w+ '.*/s, "")}.`);
    } finally {
      if (existsSync(partial)) rmSync(partial);
    }
  };
  attempt(() => {
    makeFolder(dirname(destination));
    const existing = statSync(destination, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) throw new Error(`it is ${existing.isDirectory() ? "a folder" : "not a file"}`);
    writeFileSync(partial, "");
  });
  return (text) =>
    attempt(() => {
      writeFileSync(partial, text, { flush: true });
      renameSync(partial, destination);
    });
}
