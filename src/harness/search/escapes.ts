import { bytesOf, textOf } from "./layer.js";

/** A way to write some bytes of a text otherwise, and leave the rest. */
export interface Escaping {
  readonly name: string;
  /** Where it does not matter which of two is undone first, the lower rank is. Dialects share one. */
  readonly rank: number;
  readonly pattern: RegExp;
  /** Gives no more bytes than the escape has. */
  undo(escaped: string): string;
  /** Matches where an escape starts that is worth a new reading, if not each is. */
  readonly telling?: RegExp;
  /** The bytes that it never leaves as they are inside a value, if there are any. */
  readonly borders?: RegExp;
}

const byteOf = (digits: string, radix = 16): string => String.fromCharCode(Number.parseInt(digits, radix) & 0xff);

function utf8Of(codePoint: number): string {
  if (codePoint < 0x80) return String.fromCharCode(codePoint);
  if (codePoint < 0x800) return String.fromCharCode(0xc0 | (codePoint >> 6), 0x80 | (codePoint & 0x3f));
  // Python carries a byte that is no UTF-8 as a lone surrogate.
  if (codePoint >= 0xdc80 && codePoint <= 0xdcff) return String.fromCharCode(codePoint & 0xff);
  return codePoint > 0x10ffff ? "?" : textOf(Buffer.from(String.fromCodePoint(codePoint)));
}

/** Those of C, with Ruby's \e, Erlang's \d and \s, and MySQL's \Z. */
const LETTERS = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, Z: 26, e: 27, s: 32, d: 127 }).map(
    ([letter, byte]) => [letter, String.fromCharCode(byte)],
  ),
);
const HEX = "[0-9a-fA-F]";
const PHP_NUL = String.raw`' \. "\\0" \. '`;
/** A long string that Node, Python or C goes on with in the next line. */
const CONTINUATION = String.raw`["'\x60](?: \+)?\r?\n[ \t]{1,80}b?["'\x60]`;

function backslashPattern(ofDialect: string): RegExp {
  const forms = [
    ofDialect,
    // Not the start of a bytea in hex. C ends its string where a hex digit follows.
    String.raw`(?!(?<!\w\\)x${HEX}{24})x${HEX}{2}(?:" ?"(?=${HEX}))?`,
    String.raw`u[dD][89abAB]${HEX}{2}\\u[dD][c-fC-F]${HEX}{2}`,
    `u${HEX}{4}|U${HEX}{8}|[ux]\\{${HEX}{1,6}\\}`,
    String.raw`[${[...LETTERS.keys()].join("")}\t\n\r -/:-@[-\x60{-~]`,
  ];
  return new RegExp(String.raw`\\(?:${forms.join("|")})|${PHP_NUL}|${CONTINUATION}`, "g");
}

function undoBackslash(escaped: string): string {
  if (escaped[0] !== "\\") return escaped.includes("\n") ? "" : "\0";
  const kind = escaped.charAt(1);
  if (kind >= "0" && kind <= "7") return byteOf(escaped.slice(1), 8);
  if (escaped.length === 2) return LETTERS.get(kind) ?? kind;
  if (escaped[2] === "{") return utf8Of(Number.parseInt(escaped.slice(3), 16));
  if (kind === "x") return byteOf(escaped.slice(2, 4));
  if (escaped.length === 12) return textOf(Buffer.from(JSON.parse(`"${escaped}"`) as string));
  return utf8Of(Number.parseInt(escaped.slice(2), 16));
}

const BEYOND_A_URL = /[^!#-~]/;

function undoPercent(escaped: string): string {
  if (escaped === "+") return " ";
  return escaped[1] === "u" ? utf8Of(Number.parseInt(escaped.slice(2), 16)) : byteOf(escaped.slice(1));
}

const namesFrom = (first: number, names: string) => names.split(" ").map((name, at) => [name, first + at] as const);
const ENTITIES = new Map([
  ...namesFrom(9, "Tab NewLine"),
  ...namesFrom(33, "excl quot num dollar percnt amp apos lpar rpar ast plus comma hyphen period sol"),
  ...namesFrom(58, "colon semi lt equals gt quest commat"),
  ...namesFrom(91, "lbrack bsol rsqb Hat lowbar grave"),
  ...namesFrom(123, "lbrace vert rcub"),
  ...namesFrom(
    160,
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute " +
      "micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring " +
      "AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml " +
      "times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil " +
      "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash " +
      "ugrave uacute ucirc uuml yacute thorn yuml",
  ),
]);

function undoEntity(escaped: string): string {
  const name = escaped.slice(1, -1);
  if (name === "fjlig") return "fj";
  return utf8Of(ENTITIES.get(name) ?? Number(`0${name.slice(1)}`));
}

const ENTITY = new RegExp(`&(?:#\\d{1,7}|#[xX]${HEX}{1,6}|fjlig|${[...ENTITIES.keys()].join("|")});`, "g");

/** For real text, and not for bytes. */
export const undoEntities = (html: string): string =>
  html.replace(ENTITY, (entity) => bytesOf(undoEntity(entity)).toString());

/** RFC 2047, with the space up to the next word, which does not count. */
const ENCODED_WORD = /=\?[\w*-]{1,40}\?[BbQq]\?[ ->@-~]{0,998}\?=(?:\s{1,80}(?==\?))?/g;

function undoEncodedWord(word: string): string {
  const [, , kind = "", text = ""] = word.split("?");
  if (kind.toUpperCase() === "B") return textOf(Buffer.from(text, "base64"));
  return text.replaceAll("_", " ").replace(/=([0-9a-f]{2})/gi, (_, digits: string) => byteOf(digits));
}

const DIGIT = String.raw`[\w+/-]`;
/** With any indent. Some readers make a space of it. */
const LINE_BREAK = new RegExp(
  String.raw`\s(?<=${DIGIT}\s)(?:(?<=[\r\n])\n?|[ \t]{0,80}\r?\n|(?<=${DIGIT}{60} ))[ \t]{0,80}(?=[\w+/=-])`,
  "g",
);
export const JOINED_LINES = "wrapped lines";

/** ASCII, a code point up to 255 in UTF-8, or a byte that Python and Node write as \x80 among those. */
const LATIN_1 = String.raw`(?:[\0-\xad]|[\xc2\xc3][\x80-\xbf])`;

export const ESCAPINGS: readonly Escaping[] = [
  { name: "doubled quotes", rank: 0, pattern: /''/g, undo: () => "'" },
  { name: "doubled quotes", rank: 1, pattern: /""/g, undo: () => '"', telling: /""(?<![:=] ?"")|""(?![,}\s])/ },
  { name: "backslash escapes", rank: 2, pattern: backslashPattern("[0-3][0-7]{0,2}|[4-7][0-7]?"), undo: undoBackslash },
  {
    // In MySQL, PHP and Rust a digit after \0 is a digit. mysqldump also escapes the start of a broken character.
    name: "backslash escapes",
    rank: 2,
    pattern: backslashPattern(String.raw`[0\x80-\xff]`),
    undo: undoBackslash,
    telling: /\\(?:0[0-7]|[\xc0-\xf7])/,
  },
  {
    name: "HTML entities",
    rank: 3,
    pattern: ENTITY,
    undo: undoEntity,
  },
  {
    name: "quoted-printable",
    rank: 4,
    pattern: /=(?:[0-9a-fA-F]{2}|\r?\n)/g,
    undo: (escaped) => (escaped.endsWith("\n") ? "" : byteOf(escaped.slice(1))),
    telling: /=(?:[0-9A-F]{2}|[0-9a-f]{2}=[0-9a-f]{2}|\r?\n)/,
  },
  {
    name: "Latin-1 code points",
    rank: 5,
    pattern: /[\xc2\xc3][\x80-\xbf]/g,
    undo: (pair) => String.fromCharCode(((pair.charCodeAt(0) & 3) << 6) | (pair.charCodeAt(1) & 0x3f)),
    // Random bytes have such a pair every 512, but seldom in this company.
    telling: new RegExp(
      String.raw`[\xc2\xc3][\x80-\xbf](?<=(?:^|${LATIN_1}{6})${LATIN_1}{1,7})(?:${LATIN_1}{6}|${LATIN_1}{0,5}$)`,
    ),
  },
  { name: "an encoded mail header", rank: 6, pattern: ENCODED_WORD, undo: undoEncodedWord },
  // RFC 2231.
  { name: "a split mail parameter", rank: 7, pattern: /"?;\s{0,80}[\w-]{1,40}\*[1-9]\d{0,3}\*?="?/g, undo: () => "" },
  // Those with borders come last, since another escape may put a border into a value.
  {
    name: "percent-encoding",
    rank: 8,
    pattern: /%(?:[0-9a-fA-F]{2}|u[0-9a-fA-F]{4})/g,
    undo: undoPercent,
    borders: BEYOND_A_URL,
  },
  {
    name: "percent-encoding",
    rank: 8,
    pattern: /%[0-9a-fA-F]{2}|\+/g,
    undo: undoPercent,
    borders: BEYOND_A_URL,
    telling: /\+(?:(?<=%[0-9a-fA-F]{2}[!-~]{1,40})|(?=[!-~]{0,40}%[0-9a-fA-F]{2}))/,
  },
  { name: JOINED_LINES, rank: 9, pattern: LINE_BREAK, undo: () => "", borders: /[^\w+/=-]/ },
];
