import { Readable } from "node:stream";

const HEAD_END = /\n\r?\n/;
const INTERIM = /^\s*HTTP\/1\.\d 1(?!01)\d\d/;
const FRAMING_FIELD = /^(content-length|transfer-encoding|connection):(.*)$/i;

/** Whether a message may start so, however little of it has come. */
const MAY_START = {
  answer: (text: string) => "HTTP/".startsWith(text.trimStart().slice(0, 5)),
  request: (text: string) => /^[A-Z-]*( |$)/.test(text),
};
type Kind = keyof typeof MAY_START;

export class HeadsTooLong extends Error {
  /** As Node's parser has it. */
  readonly code = "HPE_HEADER_OVERFLOW";
  override readonly message = "Header overflow";
}

function tidy(head: string): string {
  const lengths = new Set<string>();
  const lines = head.replace(/\r\n[ \t]+/g, " ").split("\r\n");
  const tidyLines = lines.flatMap((line) => {
    const [, name, value = ""] = FRAMING_FIELD.exec(line) ?? [];
    if (!name) return line;
    const members = value.split(",").flatMap((member) => member.trim() || []);
    if (name.toLowerCase() !== "content-length") return `${name}: ${members.join(", ")}`;
    // Lengths that differ stay, for the parser to refuse.
    return members.filter((length) => !lengths.has(length) && lengths.add(length)).map((each) => `${name}: ${each}`);
  });
  return tidyLines.join("\r\n");
}

/**
 * Passes on the bytes of one message, with its heads respelled where Node's parser misreads what RFC 9110 and 9112 have
 * a recipient accept: a tab after a length or a coding, empty members of a list, a repeated length and a folded line.
 */
export class TidyHeads {
  #pending = "";
  #headBytes = 0;
  #isPastHeads = false;

  constructor(
    readonly mostBytes: number,
    readonly kind: Kind = "answer",
  ) {}

  take(bytes: Buffer): Buffer {
    if (this.#isPastHeads) return bytes;
    this.#pending += bytes.toString("latin1");
    let ready = "";
    while (!this.#isPastHeads) {
      const end = HEAD_END.exec(this.#pending);
      const length = end ? end.index + end[0].length : this.#pending.length;
      if (this.#headBytes + length > this.mostBytes) throw new HeadsTooLong();
      if (!end) break;
      const head = this.#pending.slice(0, length);
      this.#pending = this.#pending.slice(length);
      this.#headBytes += length;
      this.#isPastHeads = !INTERIM.test(head);
      ready += tidy(head);
    }
    // What is no HTTP is for the parser to name, and at once.
    this.#isPastHeads ||= !MAY_START[this.kind](this.#pending);
    return Buffer.from(this.#isPastHeads ? ready + this.#pending : ready, "latin1");
  }
}

/** For a socket that Node's own client or server reads: the next message on it goes through `heads`. */
export function tidyNextMessage(socket: Readable, heads: TidyHeads): void {
  socket.push = (bytes: Buffer | null) => {
    let tidied: Buffer | null;
    try {
      tidied = bytes && heads.take(bytes);
    } catch (error) {
      socket.destroy(error as Error);
      return false;
    }
    return Readable.prototype.push.call(socket, tidied);
  };
}
