import { raw } from "./json-text.js";
import { anyOf, type Classes, rule } from "./rule.js";
import { inOtherScripts } from "./unicode.js";

/** Where signed and unsigned integers of each size end, and the whole numbers of a float and a double. */
const WIDTHS = [7, 8, 15, 16, 24, 31, 32, 53, 63, 64];

const LIMITS = WIDTHS.map((bits) => 2n ** BigInt(bits));

const ascendingWithin = (least: number, most: number, values: bigint[]): number[] =>
  [...new Set(values)]
    .filter((value) => value >= least && value <= most)
    .map(Number)
    .sort((a, b) => a - b);

/** Both bounds, and both sides of each width between them. */
export const integersAtEachWidth = (least: number, most: number): number[] =>
  ascendingWithin(least, most, [
    BigInt(least),
    ...LIMITS.flatMap((limit) => [limit - 1n, limit, limit + 1n]),
    BigInt(most) - 1n,
    BigInt(most),
  ]);

/** Seconds that wrap round to a plausible number, as they stand or as milliseconds. */
export const secondsThatOverflow = (least: number, most: number): number[] =>
  ascendingWithin(
    least,
    most,
    LIMITS.flatMap((limit) => [limit + BigInt(least), limit / 1000n + 1n, limit / 1000n + 1n + BigInt(least)]),
  );

export const integerRule = rule("HTTP-2", {
  on: ["seq", "lifetimeSeconds"],
  refuses: (honest: number, { schema: { minimum = 0, maximum = 0 } }) => ({
    "just below its least": minimum - 1,
    "as zero": anyOf([0, raw("-0")]),
    "as −1": -1,
    negated: -honest,
    "just above its greatest": BigInt(maximum) + 1n,
    "at the end of a signed 64-bit integer": 2n ** 63n - 1n,
    "beyond a signed 64-bit integer": anyOf([2n ** 63n, 2n ** 64n - 1n]),
    "plus 2^53": BigInt(honest) + 2n ** 53n,
    "plus 2^64": BigInt(honest) + 2n ** 64n,
    "less 2^32": BigInt(honest) - 2n ** 32n,
    "less 2^64": BigInt(honest) - 2n ** 64n,
    "with a huge exponent": anyOf([raw("1e30"), raw("1e400")]),
    "with a fraction": honest + 0.5,
    "with a small fraction": raw(`${honest}.000001`),
    "with a fraction in its exponent form": raw(`${honest}5e-1`),
    "as true": true,
  }),
});

export const decimalRule = rule("CERT-6", {
  on: ["Decimal"],
  refuses: (honest: string) => ({
    "with a leading zero": `0${honest}`,
    "with a plus": `+${honest}`,
    "with a minus": `-${honest}`,
    "with a space before it": ` ${honest}`,
    "with a space after it": `${honest} `,
    "with a newline after it": `${honest}\n`,
    "with a separator": `${honest.slice(0, -1)}_${honest.slice(-1)}`,
    "with a letter after it": `${honest}x`,
    "with a point": `${honest}.0`,
    "with an exponent": `${honest}e0`,
    "in hex": `0x${BigInt(honest).toString(16)}`,
    "with a digit of another script": anyOf(
      inOtherScripts(honest.slice(-1)).map((digit) => honest.slice(0, -1) + digit),
    ),
    "with no digits": "",
    "as zero": "0",
    "as one": "1",
    "made even": String(BigInt(honest) + 1n),
  }),
});

const keysWith = (field: "n" | "e", values: Record<string, bigint>): Record<string, object> =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [`with ${field} = ${name}`, { [field]: String(value) }]),
  );

const overriding = (honest: object, changes: Record<string, object>): Classes =>
  Object.fromEntries(Object.entries(changes).map(([what, change]) => [what, { ...honest, ...change }]));

export const publicKeyRule = rule("CERT-6", {
  on: ["RsaPublicKey"],
  refuses: (honest: object) =>
    overriding(honest, {
      ...keysWith("n", {
        "2^1024 − 1": 2n ** 1024n - 1n,
        "2^2047 − 1": 2n ** 2047n - 1n,
        "2^4096 + 1": 2n ** 4096n + 1n,
        "2^4104 − 1": 2n ** 4104n - 1n,
      }),
      ...keysWith("e", {
        "2": 2n,
        "2^32 + 1": 2n ** 32n + 1n,
        "2^32 + 65,537": 2n ** 32n + 65_537n,
        "2^63 + 1": 2n ** 63n + 1n,
        "2^64 + 65,537": 2n ** 64n + 65_537n,
      }),
    }),
});

/** The changes to an honest key that leave it within its bounds. */
export const ALLOWED_KEYS: Readonly<Record<string, object>> = {
  ...keysWith("n", {
    "2^2047 + 1": 2n ** 2047n + 1n,
    "2^2048 + 1": 2n ** 2048n + 1n,
    "2^3071 − 1": 2n ** 3071n - 1n,
    "2^4096 − 1": 2n ** 4096n - 1n,
  }),
  ...keysWith(
    "e",
    Object.fromEntries(integersAtEachWidth(3, 2 ** 32 - 1).flatMap((e) => (e % 2 ? [[e, BigInt(e)]] : []))),
  ),
};
