/** One reading of a haystack. Text here is always bytes, one to a character, since patterns work only on strings. */
export interface Layer {
  readonly text: string;
  /** What was undone to get it, the innermost first. */
  readonly encodings: readonly string[];
  /** Set if it is its parent with escapes undone. `marks` is 1 at each byte that this made. */
  readonly changes?: { readonly rank: number; readonly marks: Uint8Array };
}

/** Stands between the parts of a layer that were not neighbours. No encoding runs across it. */
export const SEAM = "\x01\n";

/** False for a stretch that the layer's parent had too, and that was decoded there. */
export function isNew({ changes }: Layer, start: number, end: number): boolean {
  if (!changes) return true;
  for (let at = Math.max(start - 1, 0); at <= end; at++) if (changes.marks[at]) return true;
  return false;
}

/** The matches of a global pattern that the layer's parent did not have. */
export function* newMatches(layer: Layer, pattern: RegExp): Generator<string> {
  for (const { 0: match, index } of layer.text.matchAll(pattern)) {
    if (isNew(layer, index, index + match.length)) yield match;
  }
}

export const textOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");

export const bytesOf = (text: string): Buffer => Buffer.from(text, "latin1");
