import { fromInteger, utf8 } from "../../../src/crypto/bytes.js";
import { bytesOf } from "../driver/library.js";
import { isReserved } from "../model/formulas/parse.js";
import type { Entry } from "./scan.js";

/** One thing that an entry may mean. */
export interface Meaning {
  readonly field: string;
  readonly bytes: Uint8Array;
  readonly form: string;
}

/** The entry is meant as a value, and is not a whole one. */
export class Damaged extends Error {}

const LONGEST = 2048;
/** So many digits without a letter are hex less than once in a million. */
const SURELY_DECIMAL = 30;
/** No hash is longer, and no group is shorter but for toys. */
const LONGEST_HASH = 64;
const SHORTEST_VAGUE = 12;
const TEXTS = ["I", "P", "H", "size"];
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

type Form = Omit<Meaning, "field">;

function unquoted({ text, isQuoted }: Entry): string {
  if (!isQuoted) return text;
  return text
    .replace(/^b?.|.$/gs, "")
    .replace(/\\(?:x([0-9a-f]{2})|u([0-9a-f]{4})|(.))/gi, (_all, byte?: string, unit?: string, other = "") =>
      byte || unit ? String.fromCharCode(Number.parseInt(byte ?? unit ?? "", 16)) : (ESCAPES[other] ?? other),
    );
}

/** Such as `[1, -2, 3]` of Java, `[0x01, 0xfe]` and `<Buffer 01 fe>`. */
function listedBytes(text: string): Form[] {
  const items = text
    .replace(/^<(Buffer)?|^\[|[\]>]$/g, "")
    .split(/[\s,]+/)
    .filter(Boolean);
  const isDecimal = text.startsWith("[") && items.every((item) => /^-?\d{1,3}$/.test(item) && Math.abs(+item) < 256);
  if (isDecimal)
    return items.length > 0 ? [{ form: "a list of bytes", bytes: Uint8Array.from(items.map(Number)) }] : [];
  const digits = items.map((item) => item.replace(/^0x(.)$/i, "0$1").replace(/^0x/i, "")).join("");
  return /^[0-9a-f]+$/i.test(digits) ? [{ form: "hex", bytes: bytesOf(digits) }] : [];
}

function numberForms(text: string, { encoding }: Entry): Form[] {
  if (/^[[<]/.test(text)) return listedBytes(text);
  const digits = text.replace(
    /\b0x|[\s:]|(?<=[0-9a-f])[nL>]$|(?<=^|-[0-9a-f]{2}|^[0-9a-f]{2})-(?=[0-9a-f]{2}(-|$))/gi,
    "",
  );
  if (/^[0-9a-f]+$/i.test(digits) && encoding !== "base64") {
    const hex = { form: "hex", bytes: bytesOf(digits) };
    if (!/^\d+$/.test(digits) || /^0x/i.test(text) || encoding === "hex" || /^0./.test(digits)) return [hex];
    const decimal = { form: "decimal", bytes: fromInteger(BigInt(digits)) };
    if (encoding === "decimal" || digits.length === 1) return [decimal];
    return digits.length >= SURELY_DECIMAL || digits.length <= 2 ? [decimal, hex] : [hex, decimal];
  }
  const strays = digits.replace(/[0-9a-f]/gi, "");
  if (digits.length >= 20 && strays.length <= digits.length / 10 && !/^A+$/.test(digits.slice(0, 20))) {
    throw new Damaged(
      `it looks like hex, but has ${JSON.stringify(strays[0])} after ${digits.search(/[^0-9a-f]/i)} digits`,
    );
  }
  const letters = text.replace(/\s/g, "").replace(/%2B|%2F|%3D/gi, decodeURIComponent);
  if (!/^[\w+/-]+={0,2}$/.test(letters) || (letters.length < 8 && !letters.endsWith("="))) return [];
  if (letters.replace(/=/g, "").length % 4 === 1) {
    if (letters.length < 20) return [];
    throw new Damaged("it looks like base64, but has a character too many or too few");
  }
  const bytes = Buffer.from(letters, "base64");
  const inside = bytes.toString("latin1");
  const twice = /^[0-9a-f]{16,}$/i.test(inside) ? [{ form: "base64 of hex", bytes: bytesOf(inside) }] : [];
  return [...twice, { form: "base64", bytes }];
}

function meaningsAs(field: string, entry: Entry): Meaning[] {
  const text = unquoted(entry);
  const isBinary = entry.isQuoted && entry.text.startsWith("b");
  const asText: Form = { form: "text", bytes: isBinary ? Buffer.from(text, "latin1") : utf8(text) };
  if (TEXTS.includes(field)) {
    const isHidden = /^(\*{3,}|x{4,}|[[<(]?(redacted|hidden|omitted|filtered)[\]>)]?|null|undefined|None)$/i.test(text);
    const encoded = entry.encoding ? numberForms(text, entry) : [];
    return isHidden ? [] : [...encoded, asText].map((form) => ({ field, ...form }));
  }
  if (isBinary && /\\x/.test(entry.text)) return [{ field, ...asText, form: "bytes" }];
  if (/…|\.\.\.|\btruncated\b/.test(text) && /[0-9a-f]{4}|[\w+/]{8}|Buffer/i.test(text))
    throw new Damaged("it is cut short");
  const forms = numberForms(text, entry);
  if (forms.some(({ bytes }) => bytes.length > LONGEST)) throw new Damaged(`it has more than ${LONGEST} bytes`);
  // A salt that was logged as a number has lost a leading zero.
  const refilled = forms.filter(({ bytes }) => field === "s" && bytes.length % 8 === 7);
  const padded = refilled.map(({ form, bytes }) => ({
    form: `${form} after a zero byte`,
    bytes: Uint8Array.of(0, ...bytes),
  }));
  const mayBeText =
    (field === "s" && (entry.isQuoted || /\d/.test(text)) && forms[0]?.form !== "hex") || !isReserved(field);
  const isWord = !entry.isQuoted && /^[A-Za-z_-]{1,19}$/.test(text);
  const all = [...(isWord ? [] : [...forms, ...padded]), ...(mayBeText ? [asText] : [])];
  return all.map((form) => ({ field, ...form }));
}

/** Where a name has two meanings, its value's size often rules one out. */
function isPlausible({ field, bytes, form }: Meaning, { fields }: Entry): boolean {
  if (fields.length === 1) return true;
  if (field === "S" || field === "N") return bytes.length > LONGEST_HASH;
  if (field === "K" || field === "x") return bytes.length <= LONGEST_HASH;
  if (field === "u") return bytes.length >= 16 || form === "hex";
  return !TEXTS.includes(field) || !/^[0-9a-f]{40,}$/i.test(Buffer.from(bytes).toString());
}

/** Each thing that the entry may mean, the likeliest first. None, if it is prose. */
export function meaningsOf(entry: Entry): Meaning[] {
  // A word such as `key` or `secret` stands in many logs for something else.
  const isTooShort = ({ field, bytes }: Meaning) =>
    entry.fields.length > 1 && !TEXTS.includes(field) && bytes.length < SHORTEST_VAGUE;
  const all = entry.fields.flatMap((field) => meaningsAs(field, entry)).filter((meaning) => !isTooShort(meaning));
  const plausible = all.filter((meaning) => isPlausible(meaning, entry));
  return plausible.length > 0 ? plausible : all;
}
