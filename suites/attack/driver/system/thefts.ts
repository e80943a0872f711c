import { fromHex, toHex } from "../../../../src/crypto/bytes.js";
import { findEncoded } from "../../../../src/harness/search/encodings.js";
import { passwordAndHashes } from "../../../shared/secrets/fast-hashes.js";
import { dataOf, type Fact, type Item } from "../../model/facts.js";
import { nameOf } from "../../model/narration.js";
import type { State } from "../../model/state.js";
import { xor } from "../protocol/site-material.js";
import type { Reached } from "../world.js";
import type { Owners } from "./owners.js";

type Sought = readonly [goal: Fact, name: string, value: Uint8Array | string];

/** The formats are unknown, so stolen bytes give only what stands in them in a common encoding. */
export function siftFor(bytes: Uint8Array, where: string, owners: Owners, state: State): Reached {
  const ofPasswords = state.records.flatMap(({ who, number }) => {
    const values = passwordAndHashes(owners.account(who, owners.password(number)));
    return values.map(([name, value]): Sought => [`cheapOracle ${number}`, name, value]);
  });
  const sought = [
    ...[...owners.userKeys].map(([goal, key]): Sought => [goal, "it", fromHex(key)]),
    ...state.items.map((item): Sought => [dataOf(item), "it", fromHex(owners.storedOf(item).data)]),
    ...ofPasswords,
  ];
  return new Map(
    sought.flatMap(([goal, name, value]) => {
      const encoding = findEncoded(bytes, value);
      return encoding ? [[goal, `${where} holds ${name} as ${encoding}`]] : [];
    }),
  );
}

/** What one known plaintext opens where a keystream repeats, wherever in a ciphertext the data starts. */
export function reuseKeystream(known: Item, owners: Owners, { items }: State): Reached {
  const { data, ciphertext = "" } = owners.storedOf(known);
  const plaintext = fromHex(data);
  const opens = (item: Item): boolean => {
    const other = owners.storedOf(item);
    const difference = xor(fromHex(ciphertext), fromHex(other.ciphertext ?? ""));
    return difference.some((_, start) => toHex(xor(plaintext, difference.subarray(start))) === other.data);
  };
  const source = `decrypted with the keystream of ${nameOf(dataOf(known))}`;
  return new Map(items.filter(opens).map((item) => [dataOf(item), source]));
}
