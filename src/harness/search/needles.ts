import { isUtf8 } from "node:buffer";
import { textOf } from "./layer.js";

/** A shorter needle could turn up by chance. */
const SHORTEST = 8;

export interface Needle {
  readonly text: string;
  /** None for the secret's own bytes. */
  readonly encoding?: string;
}

/** Inside a longer base64 text, the secret starts at any of three offsets, and its edge characters are shared. */
function base64Forms(bytes: Buffer, alphabet: "base64" | "base64url"): string[] {
  const padded = Buffer.concat([Buffer.alloc(2), bytes]);
  return [0, 1, 2].map((offset) =>
    padded
      .toString(alphabet, 2 - offset)
      .slice(Math.ceil((4 * offset) / 3), Math.floor((4 * (offset + bytes.length)) / 3)),
  );
}

function formsOfText(text: string): Record<string, string[]> {
  const wide = Buffer.from(text, "utf16le");
  return {
    "UTF-16": [textOf(wide), textOf(wide.swap16())],
    "Latin-1": [textOf(Buffer.from(text, "latin1"))],
    "percent-encoding": [textOf(Buffer.from(text.replaceAll(" ", "+")))],
  };
}

/** The forms of a secret that decoding does not give back: nothing shows where they start, or they lose something. */
export function needlesFor(secret: Uint8Array | string): Needle[] {
  const bytes = Buffer.from(secret);
  // Code that takes bytes for an integer drops their leading zeros.
  const hex = bytes.toString("hex").replace(/^0+/, "");
  const forms = {
    hex: [hex, hex.toUpperCase()],
    base64: base64Forms(bytes, "base64"),
    base64url: base64Forms(bytes, "base64url"),
    decimal: [BigInt(`0x0${hex}`).toString()],
    "Latin-1 code points": [textOf(Buffer.from(textOf(bytes)))],
    ...(isUtf8(bytes) && formsOfText(bytes.toString())),
  };
  const needles: Needle[] = [{ text: textOf(bytes) }];
  for (const [encoding, texts] of Object.entries(forms)) {
    for (const text of texts) if (needles.every((other) => other.text !== text)) needles.push({ text, encoding });
  }
  return needles.filter(({ text }) => text.length >= SHORTEST);
}
