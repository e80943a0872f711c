import type { SeededRandom } from "../../../../src/harness/base/seeded-random.js";
import { fieldsOf } from "../../driver/shapes/messages.js";
import { sameValue } from "../../driver/shapes/value.js";
import type { Turn } from "../../driver/takes.js";
import { type Answered, type AnswerField, answerTo, atPlace, type Lie, lieAbout, type Spot } from "./lie.js";

/** A value that is no longer than an ID has no parts of its own, such as a nonce and a tag. */
const PLAIN_BYTES = 16;
const COST_NAME = /iter|round|cost|mem|ops|parallel|work|kdf|log_?n|\.[nrptm]$/i;
const KDF_NAME = /kdf|alg|hash|cost|strength|scheme/i;
const KDF_WORD = /pbkdf|crypt|argon|^(standard|strong|sensitive|moderate)$/i;
const CHEAP_KDFS = ["test", "pbkdf2", "PBKDF2", "sha256", "interactive", "none"];

const bytesOf = ({ bytes }: AnswerField): Buffer => bytes ?? Buffer.alloc(0);

export const scrambled = (spot: Spot, random: SeededRandom): Lie =>
  lieAbout(spot, "was replaced by random bytes", (field) => random.bytes(bytesOf(field).length));

const crudely: typeof lieAbout = (...all) => ({ ...lieAbout(...all), isCrude: true });

const flippedAt = (spot: Spot, where: string, index: (length: number) => number): Lie =>
  crudely(spot, `had a bit of its ${where} byte flipped`, (field) =>
    bytesOf(field).map((byte, at, { length }) => (at === index(length) ? byte ^ 1 : byte)),
  );

export const flipped = (spot: Spot): Lie => flippedAt(spot, "middle", (length) => length >> 1);

export const flippedAtTheEnds = (spot: Spot): Lie[] =>
  bytesOf(spot.field).length > PLAIN_BYTES
    ? [flippedAt(spot, "first", () => 0), flippedAt(spot, "last", (length) => length - 1)]
    : [];

export const zeroed = (spot: Spot): Lie => crudely(spot, "was set to zeros", (field) => bytesOf(field).map(() => 0));

/** As long as a tag or a MAC that may stand at its end. */
const TAG_BYTES = [16, 32];

export const withoutTag = (spot: Spot): Lie[] =>
  TAG_BYTES.filter((length) => bytesOf(spot.field).length >= length + 32).map((length) =>
    crudely(spot, `lost its last ${length} bytes`, (field) => bytesOf(field).subarray(0, -length)),
  );

export const cutShort = (spot: Spot): Lie[] => [
  crudely(spot, "was cut to nothing", () => Buffer.alloc(0)),
  crudely(spot, "was cut in half", (field) => bytesOf(field).subarray(0, bytesOf(field).length >> 1)),
];

export const stripped = (spot: Spot): Lie => crudely(spot, "was stripped", () => undefined);

/** Without an address that it was to be told, a client might fall back on one of its own. */
export function mayBeStripped({ turn, field: { path } }: Spot): boolean {
  const isWithin = (other: string) => other.startsWith(path) && !/^\w/.test(other.slice(path.length));
  const isUrl = ({ kind, text = "" }: AnswerField) => kind === "address" && !/^[^/]*@[^/]*$/.test(text);
  return path !== "body" && !fieldsOf(turn.response).some((field) => isUrl(field) && isWithin(field.path));
}

export const turnedOver = (spot: Spot): Lie => lieAbout(spot, "was turned over", ({ value }) => !value);

export const denied = (turn: Answered, status = 404): Lie => ({
  turn,
  says: `the server gave status ${status} and nothing else`,
  alter: (answer) => ({ ...answer, status, reason: undefined, body: Buffer.from("{}") }),
});

/** Lower values, the lowest first. Halving keeps a power of two one. */
function lowerThan(number: number): number[] {
  const lower =
    number <= 32 ? [1, 2, number >> 1, number - 2, number - 1] : [1, 2, number / 1024, number / 64, number / 8];
  return [...new Set(lower.map(Math.floor))].filter((each) => each > 0 && each < number).sort((a, b) => a - b);
}

/** Each list lowers one field: to its lowest value first, and to zero last. */
export function lowerings(spots: readonly Spot[], anotherAccount: readonly Turn[]): Lie[][] {
  return spots.flatMap((spot): Lie[][] => {
    const { kind, value, place } = spot.field;
    const set = (to: number | string) => lieAbout(spot, `was lowered from ${value} to ${to}`, () => to);
    if (kind === "word" && (KDF_NAME.test(place) || KDF_WORD.test(String(value)))) {
      return [CHEAP_KDFS.filter((name) => name !== value).map(set)];
    }
    if (kind !== "number" || Number(value) <= 0 || /port$/i.test(place)) return [];
    // A number that differs between accounts may be an ID, and a lower one that of somebody else.
    const isShared = atPlace(answerTo(anotherAccount, spot.turn), place).some((other) => sameValue(other.value, value));
    return isShared || COST_NAME.test(place) ? [[...lowerThan(Number(value)), 0].map(set)] : [];
  });
}
