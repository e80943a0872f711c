import { mayInflate } from "./deflate-starts.js";
import { bytesOf, type Layer, newMatches, textOf } from "./layer.js";

const IS_HEX = /^[0-9a-fA-F]*$/;
/** Pairs of bytes turn up by chance in a long run, so only its start is looked at. */
const START_BYTES = 320;
/** The header of zlib, and what SQL escapes in bytes that it otherwise leaves raw. */
const TELLING_PAIRS = new Uint8Array(2 ** 16);
for (const pair of ["x\x01", "x\x5e", "x\x9c", "x\xda", "''", ...Array.from("0nrZ\\'\"", (sign) => `\\${sign}`)]) {
  TELLING_PAIRS[bytesOf(pair).readUInt16BE()] = 1;
}

/** What a byte adds to the likelihood of text: ASCII and the two bytes of a Latin-1 letter in UTF-8 add, others take. */
const scoreOf = (before: number, byte: number): number =>
  byte < 0x80 || byte >> 1 === 0x61 || before >> 1 === 0x61 ? 1 : -4;

/** Whether bytes hold text, escapes or something compressed, as random ones seldom do. */
function holdsMore(bytes: Uint8Array, length: number): boolean {
  const enough = Math.min(12 + Math.log2(length), Math.max(length - 5, 9));
  for (let at = 0, score = 0, before = 0; at < length; at++) {
    const byte = bytes[at] ?? 0;
    score = Math.max(score + scoreOf(before, byte), 0);
    if (score >= enough) return true;
    if (before === 0x1f && byte === 0x8b && bytes[at + 1] === 8) return true;
    if (at < START_BYTES && TELLING_PAIRS[(before << 8) | byte]) return true;
    before = byte;
  }
  return false;
}

const scratch = Buffer.alloc(64 * 1024);

/**
 * A run of digits may start with a word that is no part of it, so it is read from each place in its first group. A
 * secret that stands in it directly is found by its needles, so a reading is kept only if it holds more.
 */
function* readRuns(runs: Iterable<string>, encoding: "hex" | "base64"): Generator<string> {
  for (const run of runs) {
    if (encoding === "base64" && IS_HEX.test(run)) continue;
    const bytes = run.length > scratch.length ? Buffer.allocUnsafe(run.length) : scratch;
    const hasNoNeedle = encoding === "hex" && /[A-F]/.test(run) && /[a-f]/.test(run);
    for (let start = 0; start < (encoding === "hex" ? 2 : 4); start++) {
      const length = bytes.write(run.slice(start), encoding);
      const isKept = hasNoNeedle || holdsMore(bytes, length);
      if (!isKept && start > 0) continue;
      const text = bytes.toString("latin1", 0, length);
      if (isKept || mayInflate(text, 0)) yield text;
    }
  }
}

export const readHex = (layer: Layer) => readRuns(newMatches(layer, /[0-9a-fA-F]{16}[0-9a-fA-F]*/g), "hex");
export const readBase64 = (layer: Layer) => readRuns(newMatches(layer, /[\w+/-]{16}[\w+/-]*/g), "base64");

/** RFC 4648's two, and Crockford's. */
const BASE32_ALPHABETS = [
  "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567",
  "abcdefghijklmnopqrstuvwxyz234567",
  "0123456789ABCDEFGHIJKLMNOPQRSTUV",
  "0123456789ABCDEFGHJKMNPQRSTVWXYZ",
].map((alphabet) => ({
  runs: new RegExp(`[${alphabet}]{13}[${alphabet}]*`, "g"),
  values: Uint8Array.from({ length: 128 }, (_, code) => alphabet.indexOf(String.fromCharCode(code))),
}));

/** Libraries refuse a run that was cut out of a longer text, for its padding. */
function fromBase32(run: string, values: Uint8Array): string {
  const bytes = Buffer.allocUnsafe(Math.floor((5 * run.length) / 8));
  for (let at = 0, held = 0, bits = 0, written = 0; at < run.length; at++) {
    held = (held << 5) | (values[run.charCodeAt(at)] ?? 0);
    bits += 5;
    if (bits < 8) continue;
    bits -= 8;
    bytes[written++] = held >> bits;
  }
  return textOf(bytes);
}

export function* readBase32(layer: Layer): Generator<string> {
  for (const word of newMatches(layer, /[0-9A-Za-z]{13}[0-9A-Za-z]*/g)) {
    if (IS_HEX.test(word)) continue;
    for (const { runs, values } of BASE32_ALPHABETS) {
      for (const run of word.match(runs) ?? []) {
        if (IS_HEX.test(run)) continue;
        for (let start = 0; start < Math.min(8, run.length - 12); start++) yield fromBase32(run.slice(start), values);
      }
    }
  }
}

/** Hex in words of several bytes, as in a UUID or a fingerprint. */
export function* readHexGroups(layer: Layer): Generator<string> {
  const groups = /\b(?:0x)?[0-9a-f]{4,32}(?:[\s:,-]{1,16}(?:0x)?[0-9a-f]{2,32}\b){2,4096}/gi;
  for (const run of newMatches(layer, groups)) {
    const digits = run.replace(/0x|[\s:,-]/gi, "");
    if (digits.length >= 16) yield* [digits, digits.slice(1)].map((from) => textOf(Buffer.from(from, "hex")));
  }
}

/** Text in either byte order. */
export function* readUtf16(layer: Layer): Generator<string> {
  for (const run of newMatches(layer, /(?:[^\0]\0){7}(?:[^\0]\0)*[^\0]?/g)) {
    yield textOf(bytesOf(bytesOf(`${run}\0`).toString("utf16le")));
  }
}
