import { expectGuessesLimited } from "../cases/decoys/guess-limit.js";
import { expectSameThrottling, makeCasts, reserveCasts } from "../cases/decoys/throttling.js";
import { serverCheck as check } from "../driver/server.js";

const THROTTLING = {
  hint: "Count by the ID and the address that the request names, before the account is looked up.",
  exclusive: true,
  searches: true,
};

export const limitChecks = [
  // Before any run of wrong proofs, which may get the suite's address shut out.
  check(
    "server/decoy/starts-and-stagings-are-throttled-like-real",
    { covers: ["DECOY-4", "ERR-2"], ...THROTTLING },
    async (server) => expectSameThrottling(server, await makeCasts(server, false)),
  ),

  check(
    "server/rate/wrong-passwords-are-limited",
    {
      covers: ["RATE-1", "ERR-2", "ERR-1", "HTTP-5", "STORE-6"],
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

  check("server/decoy/is-throttled-like-real", { covers: ["DECOY-4"], ...THROTTLING }, async (server) =>
    expectSameThrottling(server, await reserveCasts(server)),
  ),
];
