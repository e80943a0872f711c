const HEAD_END = /\n\r?\n/;
const INTERIM = /^\s*HTTP\/1\.\d 1(?!01)\d\d/;
const FRAMING_FIELD = /^(content-length|transfer-encoding|connection):(.*)$/i;

export class HeadsTooLong extends Error {}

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
 * Passes on the bytes of one answer, with its heads respelled where Node's parser misreads what RFC 9110 and 9112 have
 * a recipient accept: a tab after a length or a coding, empty members of a list, a repeated length and a folded line.
 */
export class TidyHeads {
  #pending = "";
  #headBytes = 0;
  #isPastHeads = false;

  constructor(readonly mostBytes: number) {}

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
    this.#isPastHeads ||= !"HTTP/".startsWith(this.#pending.trimStart().slice(0, 5));
    return Buffer.from(this.#isPastHeads ? ready + this.#pending : ready, "latin1");
  }
}
