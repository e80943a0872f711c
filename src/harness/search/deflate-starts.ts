/** zlib takes microseconds to refuse, and a haystack has millions of places where a stream may start. */
class Bits {
  #at: number;

  constructor(
    readonly text: string,
    start: number,
  ) {
    this.#at = 8 * start;
  }

  /** Past the end it reads zeros. */
  next(): number {
    const at = this.#at++;
    return (this.text.charCodeAt(at >>> 3) >> (at & 7)) & 1;
  }

  number(count: number): number {
    let value = 0;
    for (let bit = 0; bit < count; bit++) value |= this.next() << bit;
    return value;
  }

  /** A Huffman code has its high bit first. */
  code(count: number, start = 0): number {
    let value = start;
    for (let bit = 0; bit < count; bit++) value = (value << 1) | this.next();
    return value;
  }
}

const END_OF_BLOCK = 256;
const [FEWEST_BYTES, SYMBOLS_READ] = [8, 48];

/** RFC 1951, section 3.2.6. */
function fixedSymbol(bits: Bits): number {
  const short = bits.code(7);
  if (short < 0x18) return 256 + short;
  const middle = bits.code(1, short);
  if (middle < 0xc0) return middle - 0x30;
  return middle < 0xc8 ? 280 + middle - 0xc0 : 144 + bits.code(1, middle) - 0x190;
}

/** Section 3.2.5: no distance reaches back beyond the start. */
function startsFixedBlock(bits: Bits): boolean {
  for (let count = 0, made = 0; count < SYMBOLS_READ; count++) {
    const symbol = fixedSymbol(bits);
    if (symbol === END_OF_BLOCK) return made >= FEWEST_BYTES;
    if (symbol > 285) return false;
    if (symbol < END_OF_BLOCK) {
      made++;
      continue;
    }
    const length = symbol === 285 ? 258 : 3 + spread(symbol - 257, 4, bits);
    if (1 + spread(bits.code(5), 2, bits) > made) return false;
    made += length;
  }
  return true;
}

/** The value of a length or distance code, of which each `group` takes one extra bit more. */
function spread(code: number, group: number, bits: Bits): number {
  const extra = Math.floor(code / group) - 1;
  return extra <= 0 ? code : ((group + (code % group)) << extra) + bits.number(extra);
}

/** Section 3.2.7: the code for the code lengths is complete. */
function startsDynamicBlock(bits: Bits): boolean {
  if (bits.number(5) > 29 || bits.number(5) > 29) return false;
  let room = 128;
  for (let left = 4 + bits.number(4); left > 0; left--) room -= (128 >> bits.number(3)) & 127;
  return room === 0;
}

export function mayInflate(text: string, start: number): boolean {
  const bits = new Bits(text, start);
  const type = bits.number(3) >> 1;
  if (type === 0) return (wordAt(text, start + 1) ^ wordAt(text, start + 3)) === 0xffff;
  return type === 1 ? startsFixedBlock(bits) : type === 2 && startsDynamicBlock(bits);
}

const wordAt = (text: string, at: number): number => text.charCodeAt(at) | (text.charCodeAt(at + 1) << 8);

/** RFC 1952, section 2.3. */
function afterGzipHeader(text: string, start: number): number {
  const flags = text.charCodeAt(start + 3);
  let at = start + 10;
  if (flags & 4) at += 2 + wordAt(text, at);
  for (const flag of [8, 16]) if (flags & flag) at += text.slice(at, at + 1024).indexOf("\0") + 1;
  return flags & 2 ? at + 2 : at;
}

/** The headers of gzip, zip and zlib. A bare stream has none, and is sought where a value may start. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: the headers are binary
const LEAD_IN = /\x1f\x8b\x08|PK\x03\x04|x[\x01\x5e\x9c\xda]|[\t\n"'=|](?![\n -~]{32})/g;

function streamAfter(text: string, { 0: leadIn, index }: RegExpExecArray): number {
  if (leadIn.startsWith("PK")) return index + 30 + wordAt(text, index + 26) + wordAt(text, index + 28);
  return leadIn.length === 3 ? afterGzipHeader(text, index) : index + leadIn.length;
}

const [PERIOD_PROBE, LONGEST_PERIOD] = [16, 1024];

/** After how many bytes the text at `start` is all there again, if it is. */
function periodAt(text: string, start: number): number | undefined {
  const probe = text.slice(start, start + PERIOD_PROBE);
  const period = 1 + text.slice(start + 1, start + LONGEST_PERIOD).indexOf(probe);
  return period > 0 && text.startsWith(text.slice(start, start + period), start + period) ? period : undefined;
}

/**
 * The places at which a deflate stream may start. Of a run of copies only the last are taken: chance streams give such
 * runs, and each place in one may inflate to a longer run, without end.
 */
export function* deflateStarts(text: string): Generator<number> {
  // Here a copy has no lead-in by which to be found later, so only one that is too short for a secret is passed over.
  if (mayInflate(text, 0) && (periodAt(text, 0) ?? PERIOD_PROBE) >= PERIOD_PROBE) yield 0;
  for (const leadIn of text.matchAll(LEAD_IN)) {
    const start = streamAfter(text, leadIn);
    if (mayInflate(text, start) && !periodAt(text, leadIn.index)) yield start;
  }
}
