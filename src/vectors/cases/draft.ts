import { fromHex, toHex } from "../../crypto/bytes.js";
import type { SeededRandom } from "../../harness/base/seeded-random.js";
import type { Fields, LibraryOp, RequestOf } from "../format.js";
import type { FLAGS } from "./flags.js";

/** A case before the reference has computed its result. */
export interface Draft<Request> {
  readonly comment: string;
  readonly request: Request;
  readonly valid: boolean;
  /** The result, where it follows from the spec without computing. */
  readonly gives?: Fields;
  readonly loneSurrogates?: string;
}

export interface DraftGroup<Request> {
  readonly name: string;
  readonly requirements: readonly [string, ...string[]];
  readonly flag: keyof typeof FLAGS;
  readonly drafts: readonly Draft<Request>[];
}

type Groups<Name extends LibraryOp> = readonly DraftGroup<RequestOf<Name>>[];

/** The groups of one file. The first is `ordinary`: the suite trusts no refusal from an adapter that fails it. */
export type Cases<Name extends LibraryOp> = (random: SeededRandom) => Groups<Name> | Promise<Groups<Name>>;

export function valid<Request>(comment: string, request: Request, gives?: Fields): Draft<Request> {
  return { comment, request, valid: true, gives };
}

export function invalid<Request>(comment: string, request: Request): Draft<Request> {
  return { comment, request, valid: false };
}

export function group<Request>(
  name: string,
  requirements: DraftGroup<Request>["requirements"],
  flag: DraftGroup<Request>["flag"],
  drafts: readonly Draft<Request>[],
): DraftGroup<Request> {
  return { name, requirements, flag, drafts };
}

export const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** The bytes with one bit of one byte changed. Which bit goes round with the byte's place. */
export function flipped(hex: string, place: number): string {
  return toHex(fromHex(hex).map((byte, index) => (index === place ? byte ^ (1 << (place % 8)) : byte)));
}

/** Keys that code for strings, signed bytes or big integers gets wrong. */
export function awkwardKeys(random: SeededRandom): [comment: string, hex: string][] {
  return [
    ["all zeros", "00".repeat(32)],
    ["all ones", "ff".repeat(32)],
    ["a zero first byte", `00${random.hex(31)}`],
    ["a zero byte inside", `${random.hex(15)}00${random.hex(16)}`],
    ["a zero last byte", `${random.hex(31)}00`],
    ["the top bit set", `80${random.hex(31)}`],
    ["white space at both ends", `20${random.hex(30)}0a`],
  ];
}

/** An invalid case for each wrong length of one field. */
export function wrongLengths<Request extends object>(
  random: SeededRandom,
  request: Request,
  field: keyof Request & string,
  lengths: readonly number[],
): Draft<Request>[] {
  return lengths.map((length) => invalid(`${field} is ${length} bytes`, { ...request, [field]: random.hex(length) }));
}

/** Valid cases the other way round: each takes what `forward` gave, and gives back the field that went in. */
export function reversed<Request extends object, Result extends object>(
  groups: readonly DraftGroup<Request>[],
  forward: (request: Request) => Result | Promise<Result>,
  field: keyof Request & string,
): Promise<DraftGroup<Request & Result>[]> {
  const reverse = async ({ comment, request }: Draft<Request>) =>
    valid(comment, { ...request, ...(await forward(request)) }, { [field]: request[field] });
  return Promise.all(groups.map(async (each) => ({ ...each, drafts: await Promise.all(each.drafts.map(reverse)) })));
}
