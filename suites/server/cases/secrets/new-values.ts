import { fromHex, toInteger } from "../../../../src/crypto/bytes.js";
import { clientPublic } from "../../../../src/crypto/srp.js";
import { pace } from "../../../../src/harness/base/pace.js";
import { listedValues, unescapedTexts } from "../../../../src/harness/search/encodings.js";

/** Each costs a power. */
const MOST_TRIED = 300;
const SLICE_BYTES = 256 * 1024;

async function eachWord(text: Buffer, visit: (word: string) => void): Promise<void> {
  for (let start = 0; start < text.length; ) {
    const lineEnd = text.indexOf("\n", start + SLICE_BYTES);
    const end = lineEnd < 0 ? text.length : lineEnd;
    for (const word of text.toString("latin1", start, end).match(/[\w+/-]{22,700}/g) ?? []) visit(word);
    start = end;
    await pace();
  }
}

const withUnescaped = (text: Buffer): Buffer[] => [
  text,
  ...unescapedTexts(text).map((part) => Buffer.from(part, "latin1")),
];

function readings(word: string): Uint8Array[] {
  const even = (hex: string) => fromHex(hex.padStart(hex.length + (hex.length % 2), "0"));
  if (/^\d+$/.test(word)) return [even(BigInt(word).toString(16)), even(word)];
  return /^[0-9a-f]+$/i.test(word) ? [even(word)] : [Buffer.from(word, "base64")];
}

/** Long values that `after` has and `before` has not, read as hex, decimal and base64. */
export async function newValues(before: Buffer, after: Buffer): Promise<Uint8Array[]> {
  const words = new Set<string>();
  for (const text of withUnescaped(after)) await eachWord(text, (word) => words.add(word));
  for (const text of withUnescaped(before)) await eachWord(text, (word) => words.delete(word));
  // JavaScript prints an n after a big integer.
  return [...words].flatMap((word) => readings(word.replace(/^0?x|(?<=^\d+)n$/, "")));
}

function newListedValues(before: Buffer, after: Buffer): Buffer[] {
  const values = listedValues(after).filter(({ length }) => length >= 16 && length <= 256);
  const old = new Set(values.length > 0 ? listedValues(before).map((value) => value.toString("hex")) : []);
  return values.filter((value) => !old.has(value.toString("hex")));
}

/** Whether a value that is new in `after` is an exponent behind one of `powers`. */
export async function holdsExponent(before: Buffer, after: Buffer, powers: ReadonlySet<bigint>): Promise<boolean> {
  if (powers.size === 0) return false;
  // The usual sizes of b come first, and among them the newest values.
  const rank = ({ length }: Uint8Array) => (length < 31 ? 2 : Number(length > 65));
  const values = [...newListedValues(before, after), ...(await newValues(before, after))]
    .reverse()
    .sort((a, b) => rank(a) - rank(b));
  for (const value of values.slice(0, MOST_TRIED)) {
    await pace();
    if (powers.has(clientPublic(toInteger(value)))) return true;
  }
  return false;
}
