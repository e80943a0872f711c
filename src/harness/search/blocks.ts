import type { Budget } from "./budget.js";
import { isNew, type Layer } from "./layer.js";

const WORK_PER_ROW = 256;
/** An offset, and groups of digits that may run on into the column of characters. */
const ROW = /\b(?:0x)?([0-9a-f]{4,16})(?::[ \t]{1,4}| - |[ \t]{1,4})((?:(?:[0-9a-f]{2}){1,8}\b(?: {1,2}|-)?){1,64})/gi;
const FEWEST_GROUPS = 4;

interface Row {
  readonly offset: number;
  groups: string[];
}

function* readings(rows: readonly Row[]): Generator<string> {
  const groups = rows.flatMap((row) => row.groups);
  if (groups.length === 0) return;
  yield Buffer.from(groups.join(""), "hex").toString("latin1");
  // hexdump and od print words, with the low byte last.
  if (groups[0]?.length !== 2)
    yield groups.map((word) => Buffer.from(word, "hex").reverse().toString("latin1")).join("");
}

/** As xxd, hexdump, od, openssl and tcpdump print them. */
export function* readHexdumps(layer: Layer, budget: Budget): Generator<string> {
  let [rows, isWanted] = [[] as Row[], false];
  for (const { 0: line, 1: digits = "", 2: data = "", index } of layer.text.matchAll(ROW)) {
    budget.spend(WORK_PER_ROW);
    const row = { offset: Number.parseInt(digits, 16), groups: data.split(/[ -]+/).filter(Boolean) };
    const above = rows.at(-1);
    const step = above ? row.offset - above.offset : 0;
    // An octal offset seems to leap, at each carry.
    const follows = step > 0 && (step <= 256 || /^[0-7]+00$/.test(digits));
    if (above && follows) above.groups = above.groups.slice(0, Math.ceil((2 * step) / (above.groups[0]?.length ?? 2)));
    else if (row.groups.length < FEWEST_GROUPS) continue;
    else {
      if (isWanted) yield* readings(rows);
      [rows, isWanted] = [[], false];
    }
    rows.push(row);
    isWanted ||= isNew(layer, index - 2, index + line.length + 80);
  }
  if (isWanted) yield* readings(rows);
}

/** A full line of PEM or MIME. psql puts a plus after it. */
const FULL_LINE = /[^\nA-Za-z0-9+/]([A-Za-z0-9+/]{60}[A-Za-z0-9+/]*)/g;
const DIGITS = /[A-Za-z0-9+/]{1,76}/y;
const WIDEST_FRAME = 400;

/** Wrapped base64 in a table's cell, or with a log's prefix on each line: what stands in one column. */
export function* readColumns(layer: Layer): Generator<string> {
  const { text } = layer;
  let done = 0;
  for (const { 1: run = "", index: border } of text.matchAll(FULL_LINE)) {
    const [first, index] = [run.length % 4 === 1 ? run.replace(/\+$/, "") : run, border + 1];
    if (index < done || first.length % 4 > 0 || first.length > 76 || /^[0-9a-f]*$/i.test(first)) continue;
    const before = text.slice(Math.max(index - WIDEST_FRAME, 0), index);
    const column = before.length - 1 - before.lastIndexOf("\n");
    if (column === WIDEST_FRAME) continue;
    const lines = [first];
    for (let at = index; lines.at(-1)?.length === first.length; ) {
      const lineEnd = text.slice(at, at + WIDEST_FRAME).indexOf("\n");
      at += lineEnd + 1 + column;
      DIGITS.lastIndex = at;
      const digits = lineEnd >= 0 && !/\w/.test(text.charAt(at - 1)) && DIGITS.exec(text)?.[0];
      if (!digits) break;
      lines.push(digits.slice(0, first.length));
      done = at + 1;
    }
    if (lines.length > 1 && isNew(layer, index, done)) yield lines.join("");
  }
}
