import type { Budget } from "./budget.js";
import { isNew, type Layer, textOf } from "./layer.js";

const SHORTEST = 8;
const WORK_PER_NUMBER = 16;
/** A longer list is read in parts that overlap, since a number takes eight times the memory of its byte. */
const PART = { characters: 4 * 1024 * 1024, overlap: 64 * 1024 };

const SIGNS = String.raw`[\t\r\n -/:-@[-^\x60{-~]{1,160}`;
/** Casts, the types of PHP's var_dump and serialize, and the tags of XML. */
const TYPE = "(?:s?byte|u?int(?:8|eger)?|u8|i|item|value|chr|unsignedByte)";
const GAP = `${SIGNS}(?:${TYPE}${SIGNS}){0,2}`;
const SUFFIX = String.raw`(?:_?[ui]8|uy?)?\b`;
const NUMBER = `(?:0x|16#)?[0-9a-f]{1,3}${SUFFIX}`;
const START = new RegExp(String.raw`\b${NUMBER}(?:${GAP}${NUMBER}){${SHORTEST - 1}}`, "gi");
/** A key may have more digits than a byte. */
const ITEM = new RegExp(`(0x|16#)?([0-9a-f]{1,3}|[0-9]{4,7})${SUFFIX}(?:${GAP})?`, "iy");

/** No byte, so that a reading breaks there. */
const NONE = -1;

interface List {
  readonly decimal: number[];
  readonly hex: number[];
  end: number;
}

function listAt(text: string, start: number, budget: Budget): List {
  const list: List = { decimal: [], hex: [], end: start };
  ITEM.lastIndex = start;
  for (let item = ITEM.exec(text); item && list.end - start < PART.characters; item = ITEM.exec(text)) {
    budget.spend(WORK_PER_NUMBER);
    const { 1: prefix, 2: digits = "", index } = item;
    const isNegative = text[index - 1] === "-" && !/\w/.test(text.charAt(index - 2));
    const [inHex, inDecimal] = [Number.parseInt(digits, 16), Number(digits)];
    const value = prefix ? inHex : /\D/.test(digits) ? NONE : inDecimal;
    list.decimal.push(isNegative && value > 0 && value <= 128 ? 256 - value : value);
    list.hex.push(prefix && isNegative ? -inHex & 0xff : inHex);
    list.end = ITEM.lastIndex;
  }
  return list;
}

function* stretchesOfBytes(numbers: readonly number[]): Generator<string> {
  for (let start = 0, at = 0; at <= numbers.length; at++) {
    const number = numbers[at] ?? NONE;
    if (number >= 0 && number < 256) continue;
    if (at - start >= SHORTEST) yield textOf(Uint8Array.from(numbers.slice(start, at)));
    start = at + 1;
  }
}

/** Of `{"0":7,"1":9}` and its like: each number that follows one which counts up. */
function valuesAfterKeys(numbers: readonly number[], firstKey: number): number[] {
  const values: number[] = [];
  for (let at = firstKey; at + 1 < numbers.length; at += 2) {
    const key = numbers[at] ?? NONE;
    values.push(numbers[at + 2] === key + 1 || numbers[at - 2] === key - 1 ? (numbers[at + 1] ?? NONE) : NONE);
  }
  return values;
}

/** Bytes as numbers, signed or not, between any signs. A list may not tell its radix, so each is tried. */
export function* readNumberLists(layer: Layer, budget: Budget): Generator<string> {
  const { text } = layer;
  for (let from = 0; ; ) {
    START.lastIndex = from;
    const start = START.exec(text)?.index;
    if (start === undefined) return;
    const { decimal, hex, end } = listAt(text, start, budget);
    from = end - start < PART.characters ? Math.max(end, start + 1) : end - PART.overlap;
    if (!isNew(layer, start, end)) continue;
    const readings = [decimal, hex, valuesAfterKeys(decimal, 0), valuesAfterKeys(decimal, 1)];
    yield* new Set(readings.flatMap((numbers) => [...stretchesOfBytes(numbers)]));
  }
}
