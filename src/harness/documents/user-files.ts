import { readFileSync } from "node:fs";
import { messageOf, UsageError } from "../base/outcomes.js";
import { findJsonFault } from "./json-faults.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

function readBytes(path: string, source: string | number): Uint8Array {
  try {
    return readFileSync(source);
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new UsageError(`${path} cannot be read: ${cause}.`);
  }
}

/** JSON and logs start with an ASCII character, so even without a byte-order mark a zero byte gives UTF-16 away. */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return "UTF-32";
  if ((first === 0xff && second === 0xfe) || second === 0) return "UTF-16LE";
  if ((first === 0xfe && second === 0xff) || first === 0) return "UTF-16BE";
  return "UTF-8";
}

function faultAt(path: string, text: string, offset: number, cause: string): UsageError {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return new UsageError(`${path}, line ${lines.length}, column ${[...(lines.at(-1) ?? "")].length + 1}: ${cause}.`);
}

/** Reads text as people save it: UTF-8 or UTF-16, with or without a byte-order mark. `source` may be a descriptor. */
export function readText(path: string, source: string | number = path): string {
  const bytes = readBytes(path, source);
  const encoding = encodingOf(bytes);
  if (encoding === "UTF-32") throw new UsageError(`${path} is UTF-32, or is not text. Save it as UTF-8.`);
  try {
    // A tool that adds a byte-order mark does not always look for an earlier one.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/^\ufeff+/, "");
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    throw faultAt(path, text, text.indexOf("\ufffd"), `this is not ${encoding}. Save the file as UTF-8`);
  }
}

export function readJsonFile(path: string): unknown {
  const text = readText(path);
  if (text.trim() === "") throw new UsageError(`${path} is empty.`);
  const fault = findJsonFault(text);
  if (fault) throw faultAt(path, text, fault.offset, fault.cause);
  return JSON.parse(text);
}
