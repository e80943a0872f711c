import { isObject } from "../../crypto/bytes.js";
import { excerpt } from "../base/excerpt.js";

const MESSAGE_KEPT = 2000;
/** No op needs an answer of this length, though one with a long stack trace may have it. */
const LONG_LINE = 64 * 1024;
const MOST_IN_LONG_LINES = 16 * 1024 * 1024;

export interface AdapterError {
  readonly code: string;
  readonly message?: string;
  readonly reason?: string;
}

export type AdapterAnswer = { readonly result: Record<string, unknown> } | { readonly error: AdapterError };

/** Output that breaks the line protocol. The message completes "The adapter …". */
export class LineFault extends Error {}

/** A line starts in ASCII, so PowerShell's UTF-16 shows in its first two bytes, with or without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "UTF-16LE";
  return (first === 0xfe && second === 0xff) || first === 0 ? "UTF-16BE" : "UTF-8";
}

function toAnswer({ result, error }: Record<string, unknown>): AdapterAnswer | undefined {
  // Serializers of many languages write an absent field as null.
  if (isObject(result) && error == null) return { result };
  if (result != null || !isObject(error)) return undefined;
  const [code, message, reason] = [error.code, error.message, error.reason].map((value) =>
    typeof value === "string" ? excerpt(value, MESSAGE_KEPT) : undefined,
  );
  return code === undefined ? undefined : { error: { code, message, reason } };
}

function parseLine(line: string): { id: unknown; answer: AdapterAnswer } {
  const start = line.slice(0, 200);
  let message: unknown;
  try {
    message = JSON.parse(line);
  } catch {
    const advice = line === "{" ? "an answer has to be on one line" : "logs belong on standard error";
    throw new LineFault(`wrote a line that is not JSON (${advice}): ${start}`);
  }
  const answer = isObject(message) ? toAnswer(message) : undefined;
  if (isObject(message) && answer) return { id: message.id, answer };
  throw new LineFault(
    `wrote a line with neither a \`result\` object nor an \`error\` with a \`code\`, or with both: ${start}`,
  );
}

/** Turns an adapter's standard output into answers, however it is cut into chunks. */
export class AnswerReader {
  readonly #maxLineKiB: number;
  #start: Uint8Array = new Uint8Array();
  #decoder?: TextDecoder;
  #line = "";
  #blankLength = 0;
  #inLongLines = 0;

  constructor(maxLineKiB: number) {
    this.#maxLineKiB = maxLineKiB;
  }

  /** Throws a `LineFault`, and nothing else. */
  *read(chunk: Uint8Array): Generator<{ id: unknown; answer: AdapterAnswer }> {
    for (const [index, piece] of this.#decode(chunk).split("\n").entries()) {
      const finished = index > 0 && this.#finishLine();
      this.#line += piece;
      if (finished) yield parseLine(finished);
      if (this.#line.length > 1024 * this.#maxLineKiB)
        throw new LineFault(`wrote a line of more than ${this.#maxLineKiB} KiB`);
    }
  }

  #finishLine(): string {
    const { length } = this.#line;
    // Trimming also takes a CR and a byte-order mark.
    const line = this.#line.trim();
    this.#line = "";
    this.#blankLength = line ? 0 : this.#blankLength + length + 1;
    if (this.#blankLength > 1024 * this.#maxLineKiB)
      throw new LineFault(`wrote more than ${this.#maxLineKiB} KiB of blank lines`);
    if (length > LONG_LINE) this.#inLongLines += length;
    if (this.#inLongLines > MOST_IN_LONG_LINES)
      throw new LineFault("floods: its lines of over 64 KiB each add up to more than 16 MiB");
    return line;
  }

  #decode(chunk: Uint8Array): string {
    const bytes = this.#decoder ? chunk : Buffer.concat([this.#start, chunk]);
    if (!this.#decoder && bytes.length < 2) {
      this.#start = bytes;
      return "";
    }
    this.#decoder ??= new TextDecoder(encodingOf(bytes), { fatal: true });
    try {
      return this.#decoder.decode(bytes, { stream: true });
    } catch {
      throw new LineFault("wrote bytes that are not UTF-8: set its output's encoding, or have it write \\u escapes");
    }
  }
}
