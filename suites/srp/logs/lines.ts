import { stripVTControlCharacters } from "node:util";
import { readLabel } from "./labels.js";

export const LONGEST_LINE = 50_000;
export const LONGEST_LABEL = 120;
const PAGE_BREAK = /\[Page \d+\]\s*$|^\f?RFC \d+\s.*\d{4}\s*$/;

/** The lines, without colours, and with each of an RFC's page breaks taken out whole. */
export function linesOf(text: string): (string | undefined)[] {
  const plain = stripVTControlCharacters(text)
    .replace(/[\u00a0\u2007\u202f]/g, " ")
    .replace(/[\u200b\ufeff]/g, "");
  const lines: (string | undefined)[] = plain
    .replace(/[“”]/g, '"')
    .replace(/[‘’]/g, "'")
    .split(/\r\n?|\n/)
    .map((line) => line.slice(0, LONGEST_LINE).replace(/^(?:> ?)+/, ""))
    // JSON inside a JSON log line.
    .map((line) => (/\\":/.test(line) ? line.replaceAll('\\"', '"') : line));
  for (const [index, line] of lines.entries()) {
    if (!PAGE_BREAK.test(line ?? "")) continue;
    lines[index] = undefined;
    for (const step of [-1, 1]) for (let i = index + step; lines[i]?.trim() === ""; i += step) lines[i] = undefined;
  }
  return lines;
}

/** The hex of a line that has nothing else, but for quotes, or the offset and the text column of a hex dump. */
export function digitsOf(line: string): string | undefined {
  const dumped = line.replace(/^\s*[0-9a-f]{4,8}(?::| -)\s+/i, "").replace(/ {2}\|.*\|\s*$/, "");
  const groups = dumped.split(/[\s"'+,;:\\-]+/).filter(Boolean);
  const isHex = groups.length > 0 && groups.every((group) => /^(0x)?[0-9a-f]+$/i.test(group));
  // Neither a date nor `a: 01fe…` is more of a value.
  const isOther =
    /^\s*\d{4}-\d\d-\d\d/.test(line) || (groups.length > 1 && groups[0]?.length === 1) || /^\s*[a-f]+:\s*$/i.test(line);
  return isHex && !isOther ? groups.join(" ") : undefined;
}

/** Leaves out what a logger puts before each line, which is like the start of the line above but for its digits. */
export function withoutPrefix(line: string, above: string): string {
  const [ours, theirs] = [
    line.slice(0, LONGEST_LABEL).split(/(?<=\s)(?=\S)/),
    above.slice(0, LONGEST_LABEL).split(/(?<=\s)(?=\S)/),
  ];
  const shape = (word = "") => word.trim().replace(/\d+/g, "0");
  const alike = ours.slice(
    0,
    Math.max(
      ours.findIndex((word, index) => shape(word) !== shape(theirs[index])),
      0,
    ),
  );
  const prefix = alike.slice(0, alike.findLastIndex((word) => /[^\s0-9a-f]/i.test(word)) + 1).join("");
  // M1 and M2 are alike too.
  return readLabel(prefix.replace(/[:=\s]+$/, "").replace(/.*[:=\]]/, ""), undefined, [])
    ? line
    : line.slice(prefix.length);
}

/** Gives `name: value` for a table's row, a name with its value after a space, and a name above its value. */
export function withSeparator(line: string, next = ""): string {
  const [before, name, value] = line.split("|", 4);
  if (before?.trim() === "" && value !== undefined)
    return `${name?.replaceAll("`", "")}: ${value.replaceAll("`", "").trim()}`;
  // The colons of a time, and the padding of base64, separate nothing.
  if (/[:=]/.test(line.replace(/\d:\d\d(:\d\d)?|(?<=[\w+/]{20})={1,2}\s*$/g, "")) || digitsOf(line)) return line;
  const words = line.trim().split(/\s+/);
  const start = words.findLastIndex((word) => !/^(0x)?[0-9a-f]{2,}$/i.test(word)) + 1;
  const isLong = (index: number) => words.slice(index).join("").length >= 16 && /\d/.test(words.slice(index).join(""));
  const cut =
    [start, words.length - 1].find((index) => index > 0 && isLong(index)) ??
    (words.length === 2 && /^[IPg]$/.test(words[0] ?? "") ? 1 : 0);
  if (cut > 0) return `${words.slice(0, cut).join(" ")}: ${words.slice(cut).join(" ")}`;
  return (digitsOf(next)?.length ?? 0) >= 16 ? `${line.replace(/(?<=\)),.*/, "")}:` : line;
}
