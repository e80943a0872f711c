import { constants, inflateRawSync } from "node:zlib";
import type { Budget } from "./budget.js";
import { deflateStarts } from "./deflate-starts.js";
import { bytesOf, isNew, type Layer } from "./layer.js";

const FIRST_BITE = 512;
const WORK_PER_TRY = 2048;
/** A larger text would leave no budget to decode it. */
const MOST_BYTES = 128 * 1024 * 1024;

/** What Node gives under the option `info`, which its types leave out. */
interface Inflated {
  readonly buffer: Buffer;
  readonly engine: { readonly bytesWritten: number };
}

function inflate(packed: string, budget: Budget): Inflated | undefined {
  budget.spend(WORK_PER_TRY + packed.length);
  const maxOutputLength = Math.min(budget.left + 1, MOST_BYTES);
  try {
    const options = { info: true, finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength };
    return inflateRawSync(bytesOf(packed), options) as unknown as Inflated;
  } catch (error) {
    if (error instanceof RangeError) budget.giveUp();
    return undefined;
  }
}

/** Takes ever larger bites, since nothing tells where a stream ends, and a damaged one still shows its start. */
function inflateFrom(text: string, start: number, budget: Budget): Inflated | undefined {
  let longest: Inflated | undefined;
  for (let bite = FIRST_BITE; ; bite *= 4) {
    budget.spend(longest?.buffer.length ?? 0);
    const longer = inflate(text.slice(start, start + bite), budget);
    if (!longer || longer.engine.bytesWritten < bite) return longer ?? longest;
    longest = longer;
  }
}

/** What gzip, zlib, zip and bare deflate streams hold, wherever they stand. */
export function* readDeflated(layer: Layer, budget: Budget): Generator<string> {
  for (const start of deflateStarts(layer.text)) {
    const { buffer, engine } = inflateFrom(layer.text, start, budget) ?? {};
    if (buffer && engine && isNew(layer, start - 32, start + engine.bytesWritten)) yield buffer.toString("latin1");
  }
}
