import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { type SrpCheck, sideCheck } from "../cases/context.js";
import { EPHEMERAL_SAMPLES, Unknowable } from "../cases/study.js";
import { SERVER, type Side } from "../driver/sides.js";
import { bitLength } from "../model/formulas/groups.js";

/** No element is so much longer than the longest of several others. */
const SPARE_BITS = 32;

export const NEEDS_N = "It depends on N, which the suite could not tell. Declare the `group` in `hello`.";

export const reducesB: SrpCheck = sideCheck(
  SERVER,
  "reduces-b",
  { covers: ["SRPLIB-10"], hint: "Reduce the whole of k·v + g^b mod N. An unreduced B gives away part of v." },
  async ({ library, study }) => {
    const found = await study.group(library, SERVER);
    await study.requireReducedB(library, found);
    if (found.isGroupKnown) return `${EPHEMERAL_SAMPLES} handshakes`;
    if (library.adapter.offers("register")) {
      const longest = Math.max(...(await study.ephemerals(library, SERVER)).map(bitLength));
      const { bits } = found.dialect.group;
      ensure(longest <= bits + SPARE_BITS, `It sent a B of ${longest} bits, where its verifiers have about ${bits}.`);
    }
    throw new Unknowable(NEEDS_N);
  },
);

export const freshEphemeral = (side: Side): SrpCheck =>
  sideCheck(
    side,
    `fresh-${side.theirs.toLowerCase()}`,
    {
      covers: ["SRPLIB-11"],
      hint: "Draw the secret for each handshake: not once, and not from the account.",
    },
    async ({ library, study }) => {
      const values = await setUp("start a handshake", () => study.ephemerals(library, side));
      const repeats = values.length - new Set(values).size;
      ensure(
        repeats === 0,
        `Of ${values.length} handshakes for one account, ${repeats} had an earlier one's ${side.theirs}.`,
      );
    },
  );
