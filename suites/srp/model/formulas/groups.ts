import { getDiffieHellman } from "node:crypto";
import { fromInteger, toInteger } from "../../../../src/crypto/bytes.js";
import { platform } from "../../../../src/crypto/platform/index.js";
import { portablePlatform } from "../../../../src/crypto/platform/portable.js";
import { N as N2048 } from "../../../../src/crypto/srp.js";
import type { Rated } from "./rarity.js";

export interface Group {
  readonly bits: number;
  readonly N: bigint;
  readonly g: bigint;
}

const N1024 = BigInt(
  "0x" +
    "eeaf0ab9adb38dd69c33f80afa8fc5e86072618775ff3c0b9ea2314c9c256576" +
    "d674df7496ea81d3383b4813d692c6e0e0d5d8e250b98be48e495c1d6089dad1" +
    "5dc7d7b46154d6b6ce8ef4ad69b15d4982559b297bcf1885c529f566660e57ec" +
    "68edbc3c05726cc02fd4cbf4976eaa9afd5138fe8376435b9fc61d2fc0eb06e3",
);
const N1536 = BigInt(
  "0x" +
    "9def3cafb939277ab1f12a8617a47bbbdba51df499ac4c80beeea9614b19cc4d" +
    "5f4f5f556e27cbde51c6a94be4607a291558903ba0d0f84380b655bb9a22e8dc" +
    "df028a7cec67f0d08134b1c8b97989149b609e0be3bab63d47548381dbc5b1fc" +
    "764e3f4b53dd9da1158bfd3e2b9c8cf56edf019539349627db2fd53d24b7c486" +
    "65772e437d6c7f8ce442734af7ccb7ae837c264ae3a9beb87f8a2fe9b8b5292e" +
    "5a021fff5e91479e8ce7a28c2442c6f315180f93499a234dcf76e3fed135f9bb",
);

const TELEGRAM_PRIME = BigInt(
  "0x" +
    "c71caeb9c6b1c9048e6c522f70f13f73980d40238e3e21c14934d037563d930f" +
    "48198a0aa7c14058229493d22530f4dbfa336f6e0ac925139543aed44cce7c37" +
    "20fd51f69458705ac68cd4fe6b6b13abdc9746512969328454f18faf8c595f64" +
    "2477fe96bb2a941d5bcd1d4ac8cc49880708fa9b378e3c4f3a9060bee67cf9a4" +
    "a4a695811051907e162753b56b0f6b410dba74d8a84b2a14b3144e0ef1284754" +
    "fd17ed950d5965b4b9dd46582db1178d169c6bc465b0d6ff9ca3928fef5b9ae4" +
    "e418fc15e83ebea0f87fa9ff5eed70050ded2849f47bf959d956850ce929851f" +
    "0d8115f635b105ee2e4e15d04b2454bf6f4fadf034b10403119cd8e3b92fcc5b",
);

/** The primes of RFC 2409 and RFC 3526, which OpenSSL has. */
const modp = (id: number): bigint => toInteger(getDiffieHellman(`modp${id}`).getPrime());

export const bitLength = (value: bigint): number => value.toString(2).length;
export const groupOf = (N: bigint, g: bigint): Group => ({ bits: bitLength(N), N, g });

/** RFC 5054, appendix A. */
export const GROUPS: readonly Group[] = [
  ...[N1024, N1536, N2048].map((N) => groupOf(N, 2n)),
  ...[15, 16, 17].map((id) => groupOf(modp(id), 5n)),
  groupOf(modp(18), 19n),
];

export const COGNITO_GROUP = groupOf(modp(15), 2n);
export const TELEGRAM_GROUP = groupOf(TELEGRAM_PRIME, 3n);

/** Others that are tried when none is declared. */
const OTHER_GROUPS: readonly Group[] = [
  ...[2, 5, 14, 15, 16, 17, 18].map((id) => groupOf(modp(id), 2n)),
  TELEGRAM_GROUP,
];
const OTHER_RARITY = 2;

export const sameGroup = (one: Group, other: Group): boolean => one.N === other.N && one.g === other.g;
export const isOfRfc5054 = (group: Group): boolean => GROUPS.some((each) => sameGroup(each, group));

export function describeGroup(group: Group): string {
  const { bits, N, g } = group;
  if (isOfRfc5054(group)) return `the ${bits}-bit group of RFC 5054`;
  if (GROUPS.some((each) => each.N === N)) return `the ${bits}-bit prime of RFC 5054 with g = ${g}`;
  const start = N.toString(16).slice(0, 8);
  return `the ${bits}-bit group of N = ${start}… and g = ${g < 2n ** 32n ? g : `${g.toString(16).slice(0, 8)}…`}`;
}

/** Whether a random element of the group could be this value. One in 2^32 is too short to fit. */
export const fits = ({ bits, N }: Group, value: bigint): boolean => value < N && bitLength(value) > bits - 32;

/** The known groups that this value could be an element of. */
export const groupsFitting = (value: bigint): Rated<Group>[] =>
  [...GROUPS, ...OTHER_GROUPS]
    .filter((group) => fits(group, value))
    .map((group) => [isOfRfc5054(group) ? 0 : OTHER_RARITY, group]);

/** The known groups of this one's size, or else this one alone. */
export function groupsLike(group: Group): Rated<Group>[] {
  const known = groupsFitting(1n << BigInt(group.bits - 2));
  return known.length > 0 ? known : [[0, group]];
}

/** For a library whose N is not known: each of its elements is below one that the library gave, and so below N. */
export const standInBelow = (element: bigint): Group => groupOf(element | 1n, 2n);

export const widthOf = ({ bits }: Group): number => Math.ceil(bits / 8);

/** `PAD`. A value that is too large keeps its own width. */
export const element = (group: Group, value: bigint): Uint8Array =>
  value >> BigInt(8 * widthOf(group)) ? fromInteger(value) : fromInteger(value, widthOf(group));

/** OpenSSL tests each new modulus, and takes an RFC 3526 prime for a group in whose subgroup SRP's values need not lie. */
export const isNative = ({ N }: Group): boolean => N === N2048 || N === N1024 || N === N1536;

export const power = (group: Group, base: bigint, exponent: bigint): bigint =>
  (isNative(group) ? platform : portablePlatform).modPow(base, exponent, group.N);
