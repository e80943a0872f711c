import { readColumns, readHexdumps } from "./blocks.js";
import type { Budget } from "./budget.js";
import { readBase32, readBase64, readHex, readHexGroups, readUtf16 } from "./digits.js";
import { ESCAPINGS, JOINED_LINES } from "./escapes.js";
import { readDeflated } from "./inflate.js";
import { type Layer, SEAM } from "./layer.js";
import { readNumberLists } from "./number-lists.js";
import { undoEscapes } from "./unescape.js";

const SHORTEST_PIECE = 8;
const WORK = { perPiece: 16, perLayer: 4096 };

interface Reader {
  readonly name: string;
  /** Gives the bytes of each stretch that is written in this way. */
  read(layer: Layer, budget: Budget): Iterable<string>;
  /** Whether it writes bytes one by one, so that each piece is a whole value. */
  readonly isListing?: boolean;
}

const READERS: readonly Reader[] = [
  { name: "hex", read: readHex },
  { name: "base64", read: readBase64 },
  { name: "base32", read: readBase32 },
  { name: "a hexdump", read: readHexdumps, isListing: true },
  { name: "a list of numbers", read: readNumberLists, isListing: true },
  { name: "hex with separators", read: readHexGroups, isListing: true },
  { name: JOINED_LINES, read: readColumns },
  { name: "UTF-16", read: readUtf16 },
  { name: "gzip or deflate", read: readDeflated },
];

export interface Peeled extends Pick<Layer, "text" | "encodings"> {
  /** The values that stood there byte by byte. */
  readonly listed: readonly string[];
}

function* layersUnder(layer: Layer & Peeled, budget: Budget): Generator<Layer & Peeled> {
  for (const escaping of ESCAPINGS) {
    const plain = undoEscapes(layer, escaping, budget);
    if (!plain) continue;
    budget.spend(plain.text.length);
    yield { ...plain, listed: [] };
  }
  for (const { name, read, isListing } of READERS) {
    const pieces: string[] = [];
    for (const piece of read(layer, budget)) {
      budget.spend(WORK.perPiece + piece.length);
      if (piece.length >= SHORTEST_PIECE) pieces.push(piece);
    }
    if (pieces.length === 0) continue;
    const encodings = [name, ...layer.encodings];
    yield { text: pieces.join(SEAM), encodings, listed: isListing ? pieces : [] };
  }
}

/** Every reading of a text, the plainest first. It gives up if there are too many. */
export function* peel(text: string, budget: Budget): Generator<Peeled> {
  const whole = { text, encodings: [], listed: [] };
  yield whole;
  budget.spend(text.length);
  // Two ways often lead to one text, and an archive may hold itself.
  const seen = new Set([text]);
  const waiting: (Layer & Peeled)[] = [whole];
  for (let layer = waiting.shift(); layer; layer = waiting.shift()) {
    for (const under of layersUnder(layer, budget)) {
      budget.spend(WORK.perLayer);
      const { changes, ...peeled } = under;
      // With other marks, the same text leads further in other places.
      if (!changes && seen.has(under.text)) continue;
      if (!changes) seen.add(under.text);
      waiting.push(under);
      yield peeled;
    }
  }
}

/** The readings of a text for which nothing but escapes is undone. Lines stay apart. */
export function unescapings(text: string, budget: Budget): string[] {
  const layers: Layer[] = [{ text, encodings: [] }];
  for (const layer of layers) {
    for (const escaping of ESCAPINGS) {
      const plain = escaping.name !== JOINED_LINES && undoEscapes(layer, escaping, budget);
      if (!plain) continue;
      budget.spend(WORK.perLayer + plain.text.length);
      layers.push(plain);
    }
  }
  return layers.slice(1).map((layer) => layer.text);
}
