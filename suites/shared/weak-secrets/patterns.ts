import { toInteger } from "../../../src/crypto/bytes.js";
import { pace } from "../../../src/harness/base/pace.js";
import { CONVINCING_BITS, type Demonstration, firstOf, hex } from "./evidence.js";
import { BYTES, HEX_DIGITS } from "./generators/layouts.js";

/** So many samples show a single bit that never changes. */
export const SAMPLES_FOR_ONE_BIT = 56;
/** Two values of the longest usual kind, in hex digits. */
const MAX_LAG = 128;
const MAX_DIGITS = 2048;
/** Pays for saying which of the ways below it was. */
const PATTERN_BITS = 9;

const examples = (values: readonly Uint8Array[]): string =>
  `${values.length} samples, such as ${values.slice(0, 2).map(hex).join(" and ")}`;

function log2Choose(n: number, k: number): number {
  let sum = 0;
  for (let index = 0; index < k; index++) sum += Math.log2((n - index) / (index + 1));
  return sum;
}

export function findRepeat(values: readonly Uint8Array[]): Demonstration | undefined {
  const met = new Set<string>();
  const seen = values.map(hex).find((value) => met.size === met.add(value).size);
  return seen === undefined ? undefined : { how: "came twice", seen };
}

const asLongAsTheFirst = (values: readonly Uint8Array[]) => values.filter(({ length }) => length === values[0]?.length);

export function varyingBits(values: readonly Uint8Array[]): number {
  const [first = 0n, ...rest] = asLongAsTheFirst(values).map(toInteger);
  const mask = rest.reduce((sum, value) => sum | (value ^ first), 0n);
  return mask.toString(2).replaceAll("0", "").length;
}

export function findFixedBits(values: readonly Uint8Array[], bits: number): Demonstration | undefined {
  const alike = asLongAsTheFirst(values);
  const width = 8 * (alike[0]?.length ?? 0);
  const varying = varyingBits(alike);
  const saved = alike.length * (bits - varying) - log2Choose(width, varying) - (width - varying);
  return saved < CONVINCING_BITS ? undefined : { how: `has only ${varying} bits that vary`, seen: examples(alike) };
}

/** The bits that these symbols take: from the alphabet that they use, or by a code that learns their frequencies. */
function codeLength(symbols: readonly number[], size: number): number {
  const counts = new Uint32Array(size);
  let adaptive = 0;
  for (let index = 0; index < symbols.length; index++) {
    const symbol = symbols[index] ?? 0;
    const count = counts[symbol] ?? 0;
    adaptive += Math.log2((index + size / 2) / (count + 0.5));
    counts[symbol] = count + 1;
  }
  const used = counts.filter(Boolean).length;
  return Math.min(adaptive, Math.log2(size) + log2Choose(size, used) + symbols.length * Math.log2(used));
}

/** Each rewrites the values without loss, as symbols from an alphabet of some size. */
function* rewritings(values: readonly Uint8Array[]): Generator<[how: string, symbols: number[], size: number]> {
  const digits = values.flatMap(HEX_DIGITS.read);
  yield ["uses some hex digits too seldom or never", digits, 16];
  yield ["uses some bytes too seldom or never", values.flatMap(BYTES.read), 256];
  const mirrored = (value: Uint8Array) =>
    value.map((byte, at) => (2 * at < value.length ? byte : byte ^ (value[value.length - 1 - at] ?? 0)));
  yield ["mirrors its own bytes", values.map(mirrored).flatMap(HEX_DIGITS.read), 16];
  for (let lag = 1; lag <= MAX_LAG; lag++) {
    const steps = digits.map((digit, at) => (at < lag ? digit : digit ^ (digits[at - lag] ?? 0)));
    yield [`has hex digits that follow from those drawn ${lag} places before`, steps, 16];
  }
}

/** Restricted alphabets, bias, copied parts and overlaps, in values that are given in the order of their drawing. */
export async function findPattern(all: readonly Uint8Array[], bits: number): Promise<Demonstration | undefined> {
  const alike = asLongAsTheFirst(all);
  const values = alike.slice(0, Math.ceil(MAX_DIGITS / 2 / (alike[0]?.length ?? 1)));
  if (values.length === 0) return undefined;
  let best = { how: "", length: Infinity };
  for (const [how, symbols, size] of rewritings(values)) {
    const length = codeLength(symbols, size);
    if (length < best.length) best = { how, length };
    await pace();
  }
  if (values.length * bits - best.length - PATTERN_BITS < CONVINCING_BITS) return undefined;
  const each = Math.ceil(best.length / values.length);
  return { how: best.how, seen: `at most ${each} random bits each in ${examples(values)}` };
}

/** The tests that cost next to nothing. */
export const findCrudeFault = (values: readonly Uint8Array[], bits: number): Promise<Demonstration | undefined> =>
  firstOf(
    () => findFixedBits(values, bits),
    () => findPattern(values, bits),
  );
