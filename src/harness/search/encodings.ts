import { pace } from "../base/pace.js";
import { Budget } from "./budget.js";
import { Haystack } from "./haystack.js";
import { bytesOf, textOf } from "./layer.js";
import { needlesFor } from "./needles.js";
import { unescapings } from "./peel.js";

/**
 * Names the common encodings in which `haystack` holds `secret`, if it does. A string stands for its UTF-8. Pass the
 * same buffer for each secret, and it is decoded once. A search that has to give up throws `CouldNotRun`.
 */
export const findEncoded = (haystack: Uint8Array, secret: Uint8Array | string): string | undefined =>
  Haystack.of(haystack).find(needlesFor(secret));

/** As `findEncoded`, for one secret in many haystacks. */
export function seekerOf(secret: Uint8Array | string): (haystack: Uint8Array) => string | undefined {
  const needles = needlesFor(secret);
  return (haystack) => Haystack.of(haystack).find(needles);
}

/** For ASCII that is too short for `findEncoded`, and that its caller knows not to turn up by chance. */
export const holdsText = (haystack: Uint8Array, text: string): boolean =>
  Haystack.of(haystack).find([{ text }]) !== undefined;

/** As `findEncoded`, for thousands of secrets while requests are under way. Gives those that are there, in their order. */
export async function findAnyEncoded<Secret extends { readonly bytes: Uint8Array }>(
  haystack: Uint8Array,
  secrets: readonly Secret[],
): Promise<(Secret & { encoding: string })[]> {
  const searched = await Haystack.paced(haystack);
  const found: (Secret & { encoding: string })[] = [];
  for (const secret of secrets) {
    const encoding = searched.find(needlesFor(secret.bytes));
    if (encoding) found.push({ ...secret, encoding });
    await pace();
  }
  return found;
}

/** The values that `haystack` writes byte by byte, as in a list of numbers or a hexdump. */
export const listedValues = (haystack: Uint8Array): Buffer[] =>
  Haystack.of(haystack).layers.flatMap(({ listed }) => listed.map(bytesOf));

/** Those parts of `haystack` that read otherwise with their escapes undone, as Latin-1 text. */
export const unescapedTexts = (haystack: Uint8Array): string[] =>
  unescapings(textOf(haystack), new Budget(haystack.length));

/** The values of `length` bytes that stand alone in `haystack`: the plainest first, and of those the last. */
export function encodedValues(haystack: Uint8Array, length: number): Uint8Array[] {
  const alone = (alphabet: string, count: number) =>
    new RegExp(`(?<![${alphabet}])[${alphabet}]{${count}}(?![${alphabet}])`, "g");
  const [hex, base64] = [alone("0-9a-fA-F", 2 * length), alone("\\w+/-", Math.ceil((4 * length) / 3))];
  const values = Haystack.of(haystack).layers.flatMap(({ text, listed }) =>
    [
      ...listed.filter((value) => value.length === length).map((value) => bytesOf(value).toString("hex")),
      ...(text.match(base64) ?? []).map((form) => Buffer.from(form, "base64").toString("hex")),
      ...(text.match(hex) ?? []).map((digits) => digits.toLowerCase()),
    ].reverse(),
  );
  return [...new Set(values)].map((digits) => Buffer.from(digits, "hex"));
}
