export interface JsonFault {
  readonly offset: number;
  readonly cause: string;
}

type Expectation = "value" | "key" | "colon" | "separator";

const BLANKS = /[ \t\r\n]*/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;
const WORD = /[\p{L}\p{N}_.-]{1,20}|./suy;

function matchAt(pattern: RegExp, text: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0] ?? "";
}

/** The offset after the string that opens at `start`. */
function endOfString(text: string, start: number): number | JsonFault {
  for (let offset = start + 1; offset < text.length; offset++) {
    const character = text.charAt(offset);
    if (character === '"') return offset + 1;
    if (character === "\n" || character === "\r") break;
    if (character < " ") return { offset, cause: "a tab or other control character in a string must be escaped" };
    if (character !== "\\") continue;
    if (!matchAt(ESCAPE, text, offset)) return { offset, cause: "a backslash in a string must be written \\\\" };
    offset++;
  }
  return { offset: start, cause: "this string is not closed on its line" };
}

function unexpected(text: string, offset: number, wanted: string): JsonFault {
  const found = matchAt(WORD, text, offset);
  if (!found) return { offset, cause: `the text ends where ${wanted} should follow` };
  if (found === "/" || found === "#") return { offset, cause: "JSON has no comments" };
  if (/['‘’“”„]/.test(found)) return { offset, cause: `a string needs straight double quotes, not ${found}` };
  const invisible = /[\p{Z}\p{C}]/u.test(found) && found.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  return { offset, cause: `expected ${wanted}, but found ${invisible ? `U+${invisible}` : `"${found}"`}` };
}

/** The first reason why `text` is not one JSON value. JSON.parse often gives no place, and accepts a doubled key. */
export function findJsonFault(text: string): JsonFault | undefined {
  /** What is open: an object, as the keys that it has so far, or an array. */
  const open: (Set<string> | "array")[] = [];
  let expects: Expectation = "value";
  let previous = 0;
  let end = 0;
  for (;;) {
    const offset = end + matchAt(BLANKS, text, end).length;
    const character = text.charAt(offset);
    const inner = open.at(-1);
    const closer = inner && (inner === "array" ? "]" : "}");
    end = offset + 1;

    if (character === closer && expects !== "colon" && text[previous] !== ":") {
      if (text[previous] === ",") return { offset: previous, cause: `JSON allows no comma before ${closer}` };
      open.pop();
      expects = "separator";
    } else if (expects === "separator") {
      if (!inner) return character ? unexpected(text, offset, "the end of the text") : undefined;
      if (character !== ",") return unexpected(text, offset, `a comma or ${closer}`);
      expects = inner === "array" ? "value" : "key";
    } else if (expects === "colon") {
      if (character !== ":") return unexpected(text, offset, "a colon");
      expects = "value";
    } else if (character === '"') {
      const after = endOfString(text, offset);
      if (typeof after !== "number") return after;
      end = after;
      if (expects === "key" && inner instanceof Set) {
        const key: string = JSON.parse(text.slice(offset, end));
        if (inner.has(key)) return { offset, cause: `the key "${key}" is given twice; keep one` };
        inner.add(key);
      }
      expects = expects === "key" ? "colon" : "separator";
    } else if (expects === "key") {
      return unexpected(text, offset, "a key in double quotes");
    } else if (character === "{" || character === "[") {
      open.push(character === "{" ? new Set() : "array");
      expects = character === "{" ? "key" : "value";
    } else {
      end = offset + matchAt(SCALAR, text, offset).length;
      if (end === offset) return unexpected(text, offset, "a value");
      expects = "separator";
    }
    previous = offset;
  }
}
