import { join } from "node:path";
import { toAsciiJson } from "../harness/adapters/process.js";
import { packagePath } from "../harness/base/package-files.js";
import { type LibraryOp, slugOf, type VectorFile } from "./format.js";
import { reference } from "./reference.js";

/** In the order in which an implementer needs them. */
export const LIBRARY_OPS = Object.keys(reference) as LibraryOp[];

export const SHIPPED_FOLDER = packagePath("vectors");

export const vectorPath = (op: LibraryOp, folder = SHIPPED_FOLDER): string => join(folder, `${slugOf(op)}.json`);

/** In ASCII, so that no editor or file system can normalize a case away. */
export function serialize(file: VectorFile): string {
  return `${toAsciiJson(file, 2)}\n`;
}
