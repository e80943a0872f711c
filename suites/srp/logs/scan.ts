import { stripVTControlCharacters } from "node:util";
import type { SideName } from "../driver/sides.js";
import { type Label, readLabel, sideIn } from "./labels.js";

/** A value as it stands in a log. */
export interface Entry extends Label {
  readonly line: number;
  readonly text: string;
  readonly isQuoted: boolean;
  /** The side that the line or its section says wrote it. */
  readonly logger?: SideName;
}

const LONGEST_LINE = 50_000;
const LONGEST_LABEL = 120;
const SEPARATOR = /=>|:=|[:=]/g;
const QUOTED = /^(?:b?"(?:[^"\\]|\\.)*"|b?'(?:[^'\\]|\\.)*'|`[^`]*`)/;
/** What languages print around a number. */
const WRAPPER =
  /^(?:<BN:\s*|(?:new\s+)?(?:BigInteger|BigInt|bytearray|Buffer\.from|bytes\.fromhex|Uint8Array(?:\(\d+\))?)\s*\(?\s*|\(\d+ b(?:yte|it)s\)\s*[:=]?\s*)/;
const DIGITS = /^(?:0x)?[0-9a-f]+(?:[ \t:]+(?:0x)?[0-9a-f]+(?![\w(]|["']?\s*=|["']?:\s))*(?![\w+/=-])/i;
const WORD = /^[^\s,;"'{}()|]+/;
const CUT = /^\s*(?:…|\.\.\.)\S*/;
const MORE_BASE64 = /^\s*([\w+/-]{4,}={0,2})\s*$/;
const PAGE_BREAK = /\[Page \d+\]\s*$|^\f?RFC \d+\s.*\d{4}\s*$/;

/** The lines, without colours, and with each of an RFC's page breaks taken out whole. */
function linesOf(text: string): (string | undefined)[] {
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
function digitsOf(line: string): string | undefined {
  const dumped = line.replace(/^\s*[0-9a-f]{4,8}(?::| -)\s+/i, "").replace(/ {2}\|.*\|\s*$/, "");
  const groups = dumped.split(/[\s"'+,;:\\-]+/).filter(Boolean);
  const isHex = groups.length > 0 && groups.every((group) => /^(0x)?[0-9a-f]+$/i.test(group));
  // Neither a date nor `a: 01fe…` is more of a value.
  const isOther =
    /^\s*\d{4}-\d\d-\d\d/.test(line) || (groups.length > 1 && groups[0]?.length === 1) || /^\s*[a-f]+:\s*$/i.test(line);
  return isHex && !isOther ? groups.join(" ") : undefined;
}

/** Leaves out what a logger puts before each line, which is like the start of the line above but for its digits. */
function withoutPrefix(line: string, above: string): string {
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
function withSeparator(line: string, next = ""): string {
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

class Scanner {
  readonly entries: Entry[] = [];
  readonly #lines: (string | undefined)[];
  #index = 0;
  #section?: SideName;
  /** The names of the objects that are open, as in `clientEphemeral: { public: … }`. */
  readonly #parents: string[] = [];

  constructor(
    text: string,
    readonly ofFile: SideName | undefined,
    readonly further: readonly string[],
  ) {
    this.#lines = linesOf(text);
    for (; this.#index < this.#lines.length; this.#index++) {
      const line = this.#lines[this.#index];
      if (line?.trim()) this.#scan(withSeparator(line, this.#lines[this.#index + 1]));
    }
  }

  #scan(line: string): void {
    const before = this.entries.length;
    let [rest, prefix] = [line, ""];
    for (let match = rest.matchAll(SEPARATOR).next().value; match; match = rest.matchAll(SEPARATOR).next().value) {
      const head = rest.slice(0, match.index);
      rest = rest.slice(match.index + match[0].length).trimStart();
      this.#follow(head);
      // A label starts after the last comma or bracket that is not its own.
      const [own = ""] = /(?:\([^()]*\)|\[\d*\]|[^,;{}[\]()])*$/.exec(head.slice(-LONGEST_LABEL)) ?? [];
      prefix = `${prefix} ${head.slice(0, head.length - own.length)}`.slice(-1000);
      if (rest.startsWith("{")) {
        this.#parents.push(own);
        rest = rest.slice(1);
      } else if (!/\b(?:H|SHA-?\d+)\([^)]*$/.test(head))
        rest = this.#take(own, prefix, rest, /^\s*N\s*,\s*g\s*$/.test(head));
      prefix += ` ${own}`;
    }
    this.#follow(rest);
    const isHeading = this.entries.length === before && line.trim().length < 80 && !/[{}]|[:=]\s*\w.*\d/.test(line);
    if (isHeading) this.#section = sideIn(line) ?? this.#section;
  }

  #follow(text: string): void {
    for (const [brace] of text.matchAll(/[{}]/g)) {
      if (brace === "{") this.#parents.push("");
      else this.#parents.pop();
    }
  }

  /** Reads the value after a label, and gives the rest of the line. */
  #take(own: string, prefix: string, after: string, isGroup: boolean): string {
    const parent = this.#parents.at(-1) ?? "";
    const ofParent = this.#parents.map(sideIn).findLast(Boolean);
    const logger =
      sideIn(prefix.replace(/.*[,;](?!\d)/s, "")) ?? sideIn(prefix.split(/[:=]\s|[{,]\s/, 1)[0] ?? "") ?? this.#section;
    const likely = logger ?? this.ofFile;
    const isBare = /^\W*(public|secret|private|proof|key)\W*$/i.test(own);
    const label = isGroup ? { fields: ["size"] } : readLabel(isBare ? `${parent} ${own}` : own, likely, this.further);
    if (!label) return after;
    const line = this.#index + 1;
    // As in `x = H(s | H(I | ":" | P)) = 94b7…`.
    const [formula = ""] =
      /^[^=,;]*?[(^*][^=;]*=\s*(?=\w)/.exec(WRAPPER.test(after) || QUOTED.test(after) ? "" : after) ?? [];
    const { text, isQuoted, rest } = this.#value(after.slice(formula.length).replace(WRAPPER, ""), label);
    const encoding = /^\s*[([](?:base64|b64)[)\]]/i.test(rest) ? "base64" : label.encoding;
    if (text !== "" || isQuoted)
      this.entries.push({ ...label, encoding, line, text, isQuoted, logger: ofParent ?? logger });
    return rest;
  }

  #value(after: string, { fields }: Label): { text: string; isQuoted: boolean; rest: string } {
    const taking = (text: string, isQuoted = false) => ({ text, isQuoted, rest: after.slice(text.length) });
    const [quoted] = QUOTED.exec(after) ?? [];
    if (quoted && !/^\s*\+\s*$/.test(after.slice(quoted.length))) return taking(quoted, true);
    const close = { "[": "]", "<": ">" }[after[0] ?? ""];
    if (close) return this.#bracketed(after, close);
    if (fields.every((field) => ["I", "P", "H", "size"].includes(field))) {
      return taking(/^.*?(?=\s*$|[,;&]?\s+["']?[\w.]+["']?\s*[:=]|\s*[,;}]+\s*$|,\s|&\w+=)/.exec(after)?.[0] ?? "");
    }
    const start = quoted ?? DIGITS.exec(after)?.[0] ?? WORD.exec(after.replace(/^["']/, " ").trimStart())?.[0] ?? "";
    const { rest } = taking(after.slice(0, after.indexOf(start) + start.length));
    const [cut = ""] = CUT.exec(rest) ?? [];
    const text = start.replace(/^["']|["']$|&\w+=.*/g, "") + cut;
    const query = /&\w+=.*/.exec(start)?.[0] ?? "";
    if (!/^[\s+\\:]*$/.test(rest) || query) return { text, isQuoted: false, rest: query + rest.slice(cut.length) };
    return { text: this.#continued(text), isQuoted: false, rest: "" };
  }

  #bracketed(after: string, close: string) {
    let text = after;
    while (!text.includes(close) && /^[\s\d,x\]a-f-]*(?:$|\])/i.test(this.#lines[this.#index + 1] ?? "!")) {
      text += ` ${this.#lines[++this.#index]}`;
    }
    const end = text.includes(close) ? text.indexOf(close) + 1 : text.length;
    return { text: text.slice(0, end), isQuoted: false, rest: text.slice(end) };
  }

  /** Adds the lines that a long value runs on to. */
  #continued(start: string): string {
    let text = start;
    const above = this.#lines[this.#index] ?? "";
    let isHex = /^[\s\da-fx:,-]*$/i.test(start);
    for (let index = this.#index + 1; index < this.#lines.length && text.length < LONGEST_LINE; index++) {
      const line = this.#lines[index];
      if (line === undefined || (text === "" && line.trim() === "")) continue;
      const own = digitsOf(line) ? line : withoutPrefix(line, above);
      const digits = isHex ? digitsOf(own) : undefined;
      const mayBeBase64 = text === "" || (text.length >= 40 && !isHex && !text.endsWith("="));
      const more = digits ? ` ${digits}` : mayBeBase64 && MORE_BASE64.exec(own)?.[1];
      if (!more || (text !== "" && text.length < 16)) break;
      text += more;
      isHex = Boolean(digits);
      this.#index = index;
    }
    return text.trim();
  }
}

/** Finds the values in any text that gives each a name. */
export const scan = (text: string, side: SideName | undefined, further: readonly string[]): Entry[] =>
  new Scanner(text, side, further).entries;
