import type { Budget } from "./budget.js";
import type { Escaping } from "./escapes.js";
import { bytesOf, isNew, type Layer, SEAM, textOf } from "./layer.js";

/** How far from an escape a secret that has it may reach. Further off, the parent layer reads the same. */
const REACH = { bytes: 512, text: 4096 };
const WORK_PER_ESCAPE = 8;

type Range = [start: number, end: number];

const classOf = (pattern: RegExp) =>
  Uint8Array.from({ length: 256 }, (_, at) => +pattern.test(String.fromCharCode(at)));
const [IS_TEXT, IS_WORD] = [classOf(/[\s -\xc3]/), classOf(/[\w+/=-]/)];

/** The last place that belongs with `from`, on the way to `limit`. No word is cut in two. */
function reach(bytes: Uint8Array, from: number, limit: number): number {
  const [step, most] = [Math.sign(limit - from), Math.abs(limit - from)];
  let gone = Math.min(REACH.bytes, most);
  while (gone < most && (gone < REACH.text ? IS_TEXT : IS_WORD)[bytes[from + step * gone] ?? 0]) gone++;
  return from + step * gone;
}

function widen(bytes: Uint8Array, spots: readonly Range[]): Range[] {
  const ranges: Range[] = [];
  for (const [at, [first, last]] of spots.entries()) {
    const previous = ranges.at(-1);
    const start = reach(bytes, first, previous?.[1] ?? 0);
    const end = reach(bytes, last, spots[at + 1]?.[0] ?? bytes.length);
    if (previous?.[1] === start) previous[1] = end;
    else ranges.push([start, end]);
  }
  return ranges;
}

function excerpts(bytes: Uint8Array, ranges: readonly Range[], seam: Uint8Array): Uint8Array {
  return Buffer.concat(ranges.flatMap((range) => [seam, bytes.subarray(...range)]).slice(1));
}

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
  const spots: Range[] = [];
  let [read, written] = [0, 0];
  const write = (source: string, start: number, end: number) => {
    if (end - start > 64) written += plain.write(source.slice(start, end), written, "latin1");
    else for (let at = start; at < end; at++) plain[written++] = source.charCodeAt(at);
  };

  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    budget.spend(WORK_PER_ESCAPE);
    write(text, read, match.index);
    read = pattern.lastIndex;
    const [place, meant] = [written, escaping.undo(match[0])];
    marks[place] = 1;
    write(meant, 0, meant.length);
    if (!isInTurn && !isNew(layer, match.index + 1, read - 1)) continue;
    if (telling && !matchesAt(telling, text, match.index)) continue;
    const spot = spots.at(-1);
    if (spot && place - spot[1] < 2 * REACH.bytes) spot[1] = written;
    else spots.push([place, written]);
  }
  if (spots.length === 0) return undefined;
  write(text, read, text.length);

  const ranges = widen(plain.subarray(0, written), spots);
  return {
    text: textOf(excerpts(plain, ranges, bytesOf(SEAM))),
    encodings: [name, ...layer.encodings],
    changes: { rank, marks: excerpts(marks, ranges, Buffer.alloc(SEAM.length)) },
  };
}
