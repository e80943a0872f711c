import type { Budget } from "./budget.js";
import { ESCAPINGS, type Escaping } from "./escapes.js";
import { bytesOf, isNew, type Layer, SEAM, textOf } from "./layer.js";

/** How far from an escape a secret that has it may reach. Further off, the parent layer reads the same. */
const REACH = { bytes: 512, text: 4096 };
const WORK = { perEscape: 8, perSpot: 64 };

type Range = [start: number, end: number];

const classOf = (pattern: RegExp) =>
  Uint8Array.from({ length: 256 }, (_, at) => +pattern.test(String.fromCharCode(at)));
const [IS_TEXT, IS_WORD] = [classOf(/[\s -\xc3]/), classOf(/[\w+/=-]/)];

/** The last place that belongs with `from`, on the way to `limit`. */
type Reach = (from: number, limit: number) => number;

/** No word is cut in two. */
const reachByDistance =
  (bytes: Uint8Array): Reach =>
  (from, limit) => {
    const [step, most] = [Math.sign(limit - from), Math.abs(limit - from)];
    let gone = Math.min(REACH.bytes, most);
    while (gone < most && (gone < REACH.text ? IS_TEXT : IS_WORD)[bytes[from + step * gone] ?? 0]) gone++;
    return from + step * gone;
  };

const reachToBorder =
  (bytes: Uint8Array, marks: Uint8Array, isBorder: Uint8Array): Reach =>
  (from, limit) => {
    let at = from;
    while (at !== limit && (marks[at] || !isBorder[bytes[at] ?? 0])) at += Math.sign(limit - from);
    return at;
  };

function widen(spots: readonly Range[], reach: Reach, length: number): Range[] {
  const ranges: Range[] = [];
  for (const [at, [first, last]] of spots.entries()) {
    const previous = ranges.at(-1);
    const [start, end] = [reach(first, previous?.[1] ?? 0), reach(last, spots[at + 1]?.[0] ?? length)];
    if (previous?.[1] === start) previous[1] = end;
    else ranges.push([start, end]);
  }
  return ranges;
}

function excerpts(bytes: Uint8Array, ranges: readonly Range[], seam: Uint8Array): Uint8Array {
  const joined = new Uint8Array(ranges.reduce((sum, [start, end]) => sum + end - start + seam.length, 0));
  let at = 0;
  for (const [start, end] of ranges) {
    joined.set(bytes.subarray(start, end), at);
    joined.set(seam, at + end - start);
    at += end - start + seam.length;
  }
  return joined.subarray(0, -seam.length);
}

const borderClasses = new Map(ESCAPINGS.map((escaping) => [escaping, escaping.borders && classOf(escaping.borders)]));
const stickyForms = new Map<RegExp, RegExp>();

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  const sticky = stickyForms.get(pattern) ?? new RegExp(pattern, "y");
  stickyForms.set(pattern, sticky);
  sticky.lastIndex = at;
  return sticky.test(text);
}

/** The parts of a layer that read otherwise with these escapes undone, if there are any. */
export function undoEscapes(layer: Layer, escaping: Escaping, budget: Budget): Layer | undefined {
  const { name, rank, pattern, telling } = escaping;
  const { text } = layer;
  if (text.search(telling ?? pattern) < 0) return undefined;
  // Other escapes of a lower rank were undone before the parent's, in another layer.
  const isInTurn = rank > (layer.changes?.rank ?? -1);
  const [plain, marks] = [Buffer.allocUnsafe(text.length), Buffer.alloc(text.length + 1)];
  const borders = borderClasses.get(escaping);
  const nearby = borders ? 16 : 2 * REACH.bytes;
  const spots: Range[] = [];
  let [read, written] = [0, 0];
  const write = (source: string, start: number, end: number) => {
    if (end - start > 64) written += plain.write(source.slice(start, end), written, "latin1");
    else for (let at = start; at < end; at++) plain[written++] = source.charCodeAt(at);
  };

  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    budget.spend(WORK.perEscape);
    write(text, read, match.index);
    read = pattern.lastIndex;
    const [place, meant] = [written, escaping.undo(match[0])];
    marks[place] = 1;
    write(meant, 0, meant.length);
    if (!isInTurn && !isNew(layer, match.index + 1, read - 1)) continue;
    if (telling && !matchesAt(telling, text, match.index)) continue;
    const spot = spots.at(-1);
    if (spot && place - spot[1] < nearby) {
      spot[1] = written;
      continue;
    }
    budget.spend(WORK.perSpot);
    spots.push([place, written]);
  }
  if (spots.length === 0) return undefined;
  write(text, read, text.length);

  const ranges = widen(spots, borders ? reachToBorder(plain, marks, borders) : reachByDistance(plain), written);
  return {
    text: textOf(excerpts(plain, ranges, bytesOf(SEAM))),
    encodings: [name, ...layer.encodings],
    changes: { rank, marks: excerpts(marks, ranges, Buffer.alloc(SEAM.length)) },
  };
}
