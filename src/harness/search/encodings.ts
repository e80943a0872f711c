import { toInteger } from "../../crypto/bytes.js";
import { pace } from "../pace.js";

/** A shorter needle could turn up by chance. */
const MIN_NEEDLE = 8;

/** Inside a longer base64 text, the secret starts at any of three offsets, and its edge characters are shared. */
function base64Forms(bytes: Buffer, alphabet: "base64" | "base64url"): string[] {
  return [0, 1, 2].map((offset) =>
    Buffer.concat([Buffer.alloc(offset), bytes])
      .toString(alphabet)
      .slice(Math.ceil((4 * offset) / 3), Math.floor((4 * (offset + bytes.length)) / 3)),
  );
}

const PYTHON_ESCAPES: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };
const PYTHON_BYTES = Array.from({ length: 256 }, (_, byte) => {
  const sign = String.fromCharCode(byte);
  return PYTHON_ESCAPES[sign] ?? (/[ -~]/.test(sign) ? sign : `\\x${byte.toString(16).padStart(2, "0")}`);
});

/** Python escapes a single quote only if the value has both kinds. */
function pythonForms(bytes: Buffer): string[] {
  const form = bytes.reduce((text, byte) => text + PYTHON_BYTES[byte], "");
  return [form, form.replaceAll("'", "\\'")];
}

function formsOf(bytes: Buffer): Record<string, (string | Buffer)[]> {
  // Code that takes bytes for an integer drops their leading zeros.
  const hex = bytes.toString("hex").replace(/^0+/, "");
  const hexForms = [hex, hex.toUpperCase()];
  const base64 = base64Forms(bytes, "base64");
  const text = bytes.toString();
  const isText = Buffer.from(text).equals(bytes);
  const escaped = () => text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return {
    "raw bytes": [bytes],
    hex: hexForms,
    base64: [...base64, ...base64.map((form) => form.replaceAll("/", "\\/"))],
    base64url: base64Forms(bytes, "base64url"),
    "percent-encoded base64": base64.map(encodeURIComponent),
    decimal: [toInteger(bytes).toString()],
    "hex with separators": [" ", ":"].flatMap((separator) => {
      const form = bytes.toString("hex").replace(/..(?!$)/g, `$&${separator}`);
      return [form, form.toUpperCase()];
    }),
    "a list of numbers": [
      bytes.join(","),
      bytes.join(", "),
      bytes.join(" "),
      new Int8Array(bytes).join(","),
      new Int8Array(bytes).join(", "),
    ],
    "hex of its hex": hexForms.flatMap((form) => [
      Buffer.from(form).toString("hex"),
      Buffer.from(form).toString("hex").toUpperCase(),
    ]),
    "base64 of its hex": hexForms.flatMap((form) => base64Forms(Buffer.from(form), "base64")),
    "UTF-16": [...hexForms, ...(isText ? [text] : [])].map((form) => Buffer.from(form, "utf16le")),
    ...(isText && {
      "escaped JSON": [JSON.stringify(text).slice(1, -1), escaped()],
      "percent-encoding": [encodeURIComponent(text), new URLSearchParams({ "": text }).toString().slice(1)],
      "Latin-1": [Buffer.from(text, "latin1")],
    }),
    "a Python bytes literal": pythonForms(bytes),
  };
}

/** Names the common encoding in which `haystack` holds `secret`, if there is one. A string stands for its UTF-8. */
export function findEncoded(haystack: Uint8Array, secret: Uint8Array | string): string | undefined {
  const searched = Buffer.from(haystack.buffer, haystack.byteOffset, haystack.length);
  const holds = (needle: string | Buffer): boolean => needle.length >= MIN_NEEDLE && searched.includes(needle);
  return Object.entries(formsOf(Buffer.from(secret))).find(([, needles]) => needles.some(holds))?.[0];
}

const FILTER_BITS = 22;
const SLICE_BYTES = 256 * 1024;

/** Mixes the first `MIN_NEEDLE` bytes at a place into a slot of the filter. */
const slotAt = (view: DataView, at: number): number =>
  Math.imul(Math.imul(view.getInt32(at), 0x9e3779b1) ^ view.getInt32(at + 4), 0x85ebca6b) >>> (32 - FILTER_BITS);

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView => new DataView(buffer, byteOffset, length);

/** As `findEncoded`, for thousands of secrets in one pass. Gives those that are there, in their order. */
export async function findAnyEncoded<Secret extends { readonly bytes: Uint8Array }>(
  haystack: Buffer,
  secrets: readonly Secret[],
): Promise<(Secret & { encoding: string })[]> {
  // The haystack's slots come first, so that the many needles that are not there take no memory.
  const view = viewOf(haystack);
  const eachSlot = async (visit: (slot: number, at: number) => void): Promise<void> => {
    for (let start = 0; start < haystack.length; start += SLICE_BYTES) {
      const end = Math.min(start + SLICE_BYTES, haystack.length - MIN_NEEDLE + 1);
      for (let at = start; at < end; at++) visit(slotAt(view, at), at);
      await pace();
    }
  };
  const [PRESENT, SOUGHT] = [1, 2];
  const filter = new Uint8Array(2 ** FILTER_BITS);
  await eachSlot((slot) => {
    filter[slot] = PRESENT;
  });

  const needles = new Map<number, { needle: Buffer; secret: Secret; encoding: string }[]>();
  for (const secret of haystack.length >= MIN_NEEDLE ? secrets : []) {
    for (const [encoding, forms] of Object.entries(formsOf(Buffer.from(secret.bytes)))) {
      for (const needle of forms.filter(({ length }) => length >= MIN_NEEDLE).map((form) => Buffer.from(form))) {
        const slot = slotAt(viewOf(needle), 0);
        if (!filter[slot]) continue;
        filter[slot] = SOUGHT;
        needles.set(slot, [...(needles.get(slot) ?? []), { needle, secret, encoding }]);
      }
    }
    await pace();
  }

  const found = new Map<Secret, string>();
  await eachSlot((slot, at) => {
    if (filter[slot] !== SOUGHT) return;
    for (const { needle, secret, encoding } of needles.get(slot) ?? []) {
      if (!found.has(secret) && needle.every((byte, index) => byte === haystack[at + index]))
        found.set(secret, encoding);
    }
  });
  return secrets.flatMap((secret) => {
    const encoding = found.get(secret);
    return encoding ? [{ ...secret, encoding }] : [];
  });
}

/** The values of `length` bytes that stand alone in `haystack` as hex or base64, nearest the end first. */
export function encodedValues(haystack: Uint8Array, length: number): Uint8Array[] {
  const text = Buffer.from(haystack).toString("latin1");
  const alone = (alphabet: string, count: number): string[] =>
    text.match(new RegExp(`(?<![${alphabet}])[${alphabet}]{${count}}(?![${alphabet}])`, "g")) ?? [];
  const hex = alone("0-9a-fA-F", 2 * length).map((digits) => digits.toLowerCase());
  const base64 = alone("\\w+/-", Math.ceil((4 * length) / 3)).map((form) =>
    Buffer.from(form, "base64").toString("hex"),
  );
  return [...new Set([...base64, ...hex].reverse())].map((digits) => Buffer.from(digits, "hex"));
}
