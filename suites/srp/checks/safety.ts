import { toHex } from "../../../src/crypto/bytes.js";
import { CouldNotRun, ensure, setUp, Violation } from "../../../src/harness/outcomes.js";
import { agree, type Login, slotsOf, withFormulas } from "../dialect.js";
import { hashFunction, uses } from "../formulas.js";
import { element, type Group } from "../groups.js";
import { MOST_STARTS, type Peer } from "../handshakes.js";
import { isFailure, isRefusal, unless } from "../library.js";
import { CLIENT, credentials, first, hexOf, SERVER, type Side, withElement } from "../sides.js";
import { EPHEMERAL_SAMPLES } from "../study.js";
import { readings, stepOf, valueIn, type Width } from "../widths.js";
import { zerosIn } from "../zeros.js";
import { type SrpCheck, sideCheck } from "./context.js";

const WIDTHS_OF_ZERO: readonly Width[] = ["PAD", "MIN", "MIN1", "TRIM"];

const multiplesOf = ({ N }: Group): [name: string, value: bigint][] => [
  ["0", 0n],
  ["N", N],
  ["2N", 2n * N],
];

/** Each M1 that a server may expect when S is 0: however it writes 0, and whether or not it reduces A first. */
function forgedProofs(peer: Peer, login: Login, A: bigint): string[] {
  const { K, M1 } = peer.dialect.formulas;
  const dialect = withFormulas(peer.dialect, { K: uses(M1, "K") ? K : undefined, M2: undefined });
  // S is 0 whatever u is.
  const slots = [...slotsOf(dialect).keys()].filter((slot) => stepOf(slot) !== "u" && /^[AS]$/.test(valueIn(slot)));
  const widths = { ...dialect.widths, ...Object.fromEntries(slots.map((slot) => [slot, WIDTHS_OF_ZERO])) };
  const forged = [A, 0n].flatMap((hashed) =>
    readings(widths, (write) => agree(dialect, withElement(dialect, login, "A", hashed), () => 0n, write)),
  );
  return [...new Set(forged.map(({ values }) => hexOf(values, "M1")))];
}

/** Sends this A with each forged proof in turn, and says whether one was accepted. */
async function forgeLogin(peer: Peer, A: bigint): Promise<boolean> {
  const { library, dialect } = peer;
  const login = withElement(dialect, await peer.account(), "A", A);
  let tried = 0;
  for (let starts = 0; starts < MOST_STARTS; starts++) {
    const early = await setUp("start a handshake", () => SERVER.begin(library, login));
    const answer = await unless(isRefusal, SERVER.send(library, login, early));
    if (!answer) return false;
    const started = withElement(dialect, login, "B", answer.theirs);
    // A leading zero in B could change the list of proofs under way.
    if (zerosIn([started]).some(({ value }) => value === "B")) continue;
    const M1 = forgedProofs(peer, started, A)[tried++];
    if (M1 === undefined) return false;
    if ((await library.call("serverVerify", { A: hexOf(login.values, "A"), M1 })).result) return true;
  }
  throw new CouldNotRun(`B had a leading zero in most of ${MOST_STARTS} handshakes.`);
}

export const refusesZeroA: SrpCheck = sideCheck(
  SERVER,
  "refuses-zero-a",
  { covers: ["SRPLIB-6"], hint: "Refuse an A with A mod N = 0 before anything is computed from it." },
  async ({ library, study }) => {
    const peer = await study.peer(library, SERVER);
    for (const [name, A] of multiplesOf(peer.dialect.group)) {
      ensure(
        !(await forgeLogin(peer, A)),
        `It accepted A = ${name} with the proof for S = 0. Anyone can log in as anyone.`,
      );
    }
  },
);

export const refusesZeroB: SrpCheck = sideCheck(
  CLIENT,
  "refuses-zero-b",
  { covers: ["SRPLIB-7"], hint: "Test B mod N = 0, and not only B = 0." },
  async ({ library, study }) => {
    const peer = await study.peer(library, CLIENT);
    const accepted = [];
    let exception: Error | undefined;
    for (const [name, B] of multiplesOf(peer.dialect.group)) {
      const account = await peer.account();
      await setUp("start a handshake", () => CLIENT.begin(library, account));
      const fields = { ...credentials(account), B: toHex(element(peer.dialect.group, B)) };
      try {
        if ((await library.call("clientProve", fields)).result) accepted.push(`B = ${name}`);
      } catch (error) {
        if (!isFailure(error)) throw error;
        exception ??= error;
      }
    }
    ensure(accepted.length === 0, `It answered ${accepted.join(" and ")} with a proof.`);
    // An exception on one value is no refusal, but must not hide that another was accepted.
    if (exception) throw exception;
  },
);

const flipped = (position: (length: number) => number) => (proof: Uint8Array) =>
  proof.map((byte, i) => (i === position(proof.length) ? byte ^ 1 : byte));

const SPOILS: Record<string, (proof: Uint8Array) => Uint8Array> = {
  "with one bit of its first byte changed": flipped(() => 0),
  "with one bit of a middle byte changed": flipped((length) => length >> 1),
  "with one bit of its last byte changed": flipped((length) => length - 1),
  "of zeros": (proof) => proof.map(() => 0),
  "cut to its first half": (proof) => proof.subarray(0, proof.length >> 1),
  "that is empty": () => new Uint8Array(),
};

/** Sends each spoilt proof in a handshake of its own. */
async function expectRefusals(peer: Peer, name: "M1" | "M2"): Promise<void> {
  const { library, dialect } = peer;
  for (const [how, spoil] of Object.entries(SPOILS)) {
    const { values } = first((await setUp("start a handshake", () => peer.handshake())).readings);
    // M2 has no known formula only if the client took random bytes for it.
    const proof = toHex(spoil(values[name] ?? library.scope.random.bytes(hashFunction(dialect.hash)().length)));
    const { refusal } = await (name === "M1"
      ? library.call("serverVerify", { A: hexOf(values, "A"), M1: proof })
      : library.call("clientVerify", { M2: proof }));
    ensure(refusal, values[name] ? `It accepted an ${name} ${how}.` : `It accepted random bytes as ${name}.`);
  }
  ensure(dialect.formulas[name], `It accepted random bytes as ${name}, once.`);
}

const COMPARE_WHOLE =
  "Compare the whole proof, and its length. If the library returns a boolean, the adapter has to refuse on false.";

export const refusesWrongM1: SrpCheck = sideCheck(
  SERVER,
  "refuses-wrong-m1",
  { covers: ["SRPLIB-8"], hint: COMPARE_WHOLE },
  async ({ library, study }) => {
    // A server that takes any M1 has no dialect to find, and the search says so.
    await study.identify(library, SERVER).catch((error: unknown) => {
      if (error instanceof Violation && error.details.requirement === "SRPLIB-8") throw error;
    });
    await expectRefusals(await study.peer(library, SERVER), "M1");
  },
);

export const refusesWrongM2: SrpCheck = sideCheck(
  CLIENT,
  "refuses-wrong-m2",
  { covers: ["SRPLIB-9"], hint: COMPARE_WHOLE },
  async ({ library, study }) => {
    library.adapter.need("clientVerify");
    await expectRefusals(await study.peer(library, CLIENT), "M2");
  },
);

export const reducesB: SrpCheck = sideCheck(
  SERVER,
  "reduces-b",
  { covers: ["SRPLIB-10"], hint: "Reduce the whole of k·v + g^b mod N. An unreduced B gives away part of v." },
  async ({ library, study }) => {
    await study.serverGroup(library);
    return `${EPHEMERAL_SAMPLES} handshakes`;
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
      const { values } = await setUp("start a handshake", () => study.ephemerals(library, side));
      const repeats = values.length - new Set(values).size;
      ensure(
        repeats === 0,
        `Of ${values.length} handshakes for one account, ${repeats} had an earlier one's ${side.theirs}.`,
      );
    },
  );
