import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { matches } from "./places.js";

export const flipped = (hex: string, mask: number, ...positions: number[]): string =>
  toHex(fromHex(hex).map((byte, index) => (positions.includes(index) ? byte ^ mask : byte)));

/** The values of `type` that a careless comparison takes for `hex`. Those of a wrong width are the hex rule's. */
export function nearMisses(type: string, hex: string, { everyByte = false } = {}): [what: string, hex: string][] {
  const length = hex.length / 2;
  const [middle, last] = [length >> 1, length - 1];
  const positions = everyByte ? Array.from({ length }, (_, index) => index) : [0, middle, last];
  const misses: [string, string][] = [
    ...positions.map((at): [string, string] => [`with byte ${at} altered`, flipped(hex, 1, at)]),
    ["with the top bit of a byte altered", flipped(hex, 0x80, 1)],
    // The differences cancel if they are joined by xor or by a sum.
    ["with one bit altered in two bytes", flipped(hex, 0x10, middle, last)],
    ["with its last two bytes swapped", hex.slice(0, -4) + hex.slice(-2) + hex.slice(-4, -2)],
    ["without its first byte", hex.slice(2)],
    ["without its last byte", hex.slice(0, -2)],
    ["without its last 4 bytes", hex.slice(0, -8)],
    ["cut to 16 bytes", hex.slice(0, 32)],
    ["with a zero byte before it", `00${hex}`],
    ["with a zero byte after it", `${hex}00`],
    ["with another byte after it", `${hex}a7`],
    ["written twice", hex + hex],
  ];
  return misses.filter(([, miss]) => miss !== hex && matches(type, miss));
}
