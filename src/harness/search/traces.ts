import { createHash } from "node:crypto";
import { CouldNotRun } from "../base/outcomes.js";
import { findEncoded } from "./encodings.js";

export type Trace = Uint8Array | string;

/** A server may file an account under a hash of its name. */
export const tracesOfNames = (names: readonly string[]): Trace[] => [
  ...names,
  ...["sha256", "sha512", "sha1", "md5"].flatMap((hash) => names.map((name) => createHash(hash).update(name).digest())),
];

export const showsAny = (dump: Uint8Array, traces: readonly Trace[]): boolean =>
  traces.some((trace) => findEncoded(dump, trace));

/** An empty, old or unreadable dump holds no secret either, so a search of it would pass any server. */
export const tracelessDump = ({ length }: Uint8Array): CouldNotRun =>
  new CouldNotRun(
    `The dump ${length === 0 ? "is empty, and so" : `of ${length} bytes`} shows nothing of an account that was just made: ` +
      "neither its name, nor a hash of that, nor a value of its record. Have --dump print all of the live database, " +
      "with its journal, through the database's own tool. If all of an account is encrypted, leave --dump out.",
  );
