import type { SideName } from "../driver/sides.js";
import { type Label, readLabel, sideIn } from "./labels.js";
import { digitsOf, LONGEST_LABEL, LONGEST_LINE, linesOf, withoutPrefix, withSeparator } from "./lines.js";

/** A value as it stands in a log. */
export interface Entry extends Label {
  readonly line: number;
  readonly text: string;
  readonly isQuoted: boolean;
  /** The side that the line or its section says wrote it. */
  readonly logger?: SideName;
}

const SEPARATOR = /=>|:=|[:=]/g;
const QUOTED = /^(?:b?"(?:[^"\\]|\\.)*"|b?'(?:[^'\\]|\\.)*'|`[^`]*`)/;
/** What languages print around a number. */
const WRAPPER =
  /^(?:<BN:\s*|(?:new\s+)?(?:BigInteger|BigInt|bytearray|Buffer\.from|bytes\.fromhex|Uint8Array(?:\(\d+\))?)\s*\(?\s*|\(\d+ b(?:yte|it)s\)\s*[:=]?\s*)/;
const DIGITS = /^(?:0x)?[0-9a-f]+(?:[ \t:]+(?:0x)?[0-9a-f]+(?![\w(]|["']?\s*=|["']?:\s))*(?![\w+/=-])/i;
const WORD = /^[^\s,;"'{}()|]+/;
const CUT = /^\s*(?:…|\.\.\.)\S*/;
const MORE_BASE64 = /^\s*([\w+/-]{4,}={0,2})\s*$/;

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
