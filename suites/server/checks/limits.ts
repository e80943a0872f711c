import { expectGuessesLimited } from "../decoys/guess-limit.js";
import { expectSameThrottling, reserveCasts } from "../decoys/throttling.js";
import { serverCheck as check } from "../driver/server.js";

export const limitChecks = [
  check(
    "server/rate/wrong-passwords-are-limited",
    {
      covers: ["RATE-1", "ERR-2"],
      hint: "Count wrong proofs by account ID alone, and answer 429 beyond the limit. No start may clear the count.",
      exclusive: true,
      searches: true,
    },
    async (server) => {
      // They are for the next check, which reports it if they cannot be made.
      await reserveCasts(server).catch(() => {});
      return expectGuessesLimited(server);
    },
  ),

  check(
    "server/decoy/is-throttled-like-real",
    {
      covers: ["DECOY-4"],
      hint: "Count by the ID and the address that the request names, before the account is looked up.",
      exclusive: true,
      searches: true,
    },
    async (server) => {
      const limited: string[] = [];
      for (const cast of await reserveCasts(server)) {
        if (await expectSameThrottling(server, cast)) limited.push(cast.route.name);
      }
      return `Limits met, by decoys and real accounts alike: ${limited.map((name) => `on ${name}`).join(", ") || "none"}.`;
    },
  ),
];
