import { isRefusal, type Library, unless } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { SERVER } from "../driver/sides.js";
import { ANY } from "../driver/wishes.js";
import type { Dialect } from "../model/dialects/dialect.js";
import { GROUPS, type Group, standInBelow } from "../model/formulas/groups.js";
import { USUAL_HASH } from "../model/formulas/hashes.js";

const SAMPLES = 8;

/** Enough of a dialect to exchange A and B. */
export const openingIn = (group: Group): Dialect => ({ group, hash: USUAL_HASH, formulas: {}, widths: {} });

/** A stand-in of the size that its B has. Only a login shows which group of that size it is. */
export async function groupOfServer(library: Library): Promise<Group> {
  let refused: unknown;
  for (const tried of GROUPS) {
    try {
      const peer = new Peer(library, SERVER, openingIn(tried));
      let largest = (await peer.handshake(ANY)).theirs;
      for (let samples = 1; samples < SAMPLES; samples++) {
        const { theirs = 0n } = (await unless(isRefusal, peer.handshake(ANY))) ?? {};
        if (theirs > largest) largest = theirs;
      }
      return standInBelow(largest);
    } catch (error) {
      // It may insist on a verifier of its own width.
      if (!isRefusal(error)) throw error;
      refused = error;
    }
  }
  throw refused;
}
