import { brotliDecompressSync, constants, inflateRawSync, unzipSync } from "node:zlib";
import { CouldNotRun, messageOf } from "../base/outcomes.js";

export const MAX_BODY_BYTES = 8 * 1024 * 1024;

const KNOWN = ["br", "gzip", "x-gzip", "deflate"];

/** The codings that a header names, in the order in which they were applied. */
export const codingsIn = (header = ""): string[] =>
  header
    .toLowerCase()
    .split(/[\s,]+/)
    .filter((coding) => !["", "identity", "chunked"].includes(coding));

export const isKnownCoding = (coding: string): boolean => KNOWN.includes(coding);

function undo(bytes: Buffer, coding: string, isWhole: boolean): Buffer {
  const flush = coding === "br" ? constants.BROTLI_OPERATION_FLUSH : constants.Z_SYNC_FLUSH;
  const options = { maxOutputLength: MAX_BODY_BYTES, ...(!isWhole && { finishFlush: flush }) };
  try {
    if (coding === "br") return brotliDecompressSync(bytes, options);
    // Some servers send "deflate" without the zlib header.
    if (coding === "deflate" && (bytes.readUInt8() & 0x0f) !== 8) return inflateRawSync(bytes, options);
    return unzipSync(bytes, options);
  } catch (error) {
    const fault = error instanceof RangeError ? "is over 8 MiB when unpacked" : `is damaged: ${messageOf(error)}`;
    throw new CouldNotRun(`A body in ${coding} ${fault}.`);
  }
}

/** `isWhole` is false for the start of a stream. */
export const decompress = (bytes: Buffer, codings: readonly string[], isWhole = true): Buffer =>
  codings.reduceRight((packed, coding) => (packed.length > 0 ? undo(packed, coding, isWhole) : packed), bytes);
