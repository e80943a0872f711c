import { toHex } from "../../../src/crypto/bytes.js";
import { CouldNotRun, ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { type SrpCheck, type SrpContext, shortDeadline, sideCheck } from "../cases/context.js";
import type { Identification } from "../cases/identification.js";
import { anyHash } from "../cases/identify-verifier.js";
import { Unknowable } from "../cases/study.js";
import { isFailure, isRefusal, type Library, numberOf, unless } from "../driver/library.js";
import { MOST_STARTS, Peer } from "../driver/peer.js";
import { CLIENT, credentials, first, hexOf, SERVER, withElement } from "../driver/sides.js";
import { ANY } from "../driver/wishes.js";
import { distinct, withProof } from "../model/dialects/candidates.js";
import { agree, type Dialect, type Login, slotsOf, withFormulas } from "../model/dialects/dialect.js";
import { element, type Group, groupsLike } from "../model/formulas/groups.js";
import { chained, inOrder, mapped, only } from "../model/formulas/rarity.js";
import { PLAIN } from "../model/formulas/styles.js";
import { uses } from "../model/formulas/terms.js";
import { readings, stepOf, valueIn, type Width } from "../model/formulas/widths.js";
import { NEEDS_N } from "./ephemerals.js";

const WIDTHS_OF_ZERO: readonly Width[] = ["PAD", "MIN", "MIN1", "TRIM"];
/** For each A, where the server's K or M1 is not known. */
const MOST_SUPPOSED = 60;

const multiplesOf = ({ N }: Group): [name: string, value: bigint][] => [
  ["0", 0n],
  ["N", N],
  ["2N", 2n * N],
];

/** Each M1 that a server may expect when S is 0: however it writes 0, and whether or not it reduces A first. */
function forgedProofs(known: Dialect, login: Login, A: bigint): string[] {
  const { K, M1 } = known.formulas;
  const dialect = withFormulas(known, { K: uses(M1, "K") ? K : undefined, M2: undefined });
  // S is 0 whatever u is.
  const slots = [...slotsOf(dialect)].filter(([slot]) => stepOf(slot) !== "u" && /^[AS]$/.test(valueIn(slot)));
  const ofZero = slots.map(([slot, open]) => [slot, [...new Set([...open, ...WIDTHS_OF_ZERO])]]);
  const widths = { ...dialect.widths, ...Object.fromEntries(ofZero) };
  const forged = [A, 0n].flatMap((hashed) =>
    readings(widths, (write) => agree(dialect, withElement(dialect, login, "A", hashed), () => 0n, write)),
  );
  return [...new Set(forged.map(({ values }) => hexOf(values, "M1")))].filter(Boolean);
}

type Outcome = "accepted" | "refused A" | "refused each proof";

/** Sends this A with each forged proof in turn. */
async function forgeLogin(library: Library, dialect: Dialect, A: bigint): Promise<Outcome> {
  const peer = new Peer(library, SERVER, dialect);
  let tried = 0;
  let account = await peer.account({ low: ["s", "H(I)"] });
  for (let misses = 0; misses < MOST_STARTS; misses++) {
    const login = withElement(dialect, account, "A", A);
    const early = await setUp("start a handshake", () => SERVER.begin(library, login));
    const answer = await unless(isRefusal, SERVER.send(library, login, early));
    if (!answer) return "refused A";
    const B = numberOf(answer.sent);
    // A leading zero or a top bit in B could change the list of proofs under way.
    if (!peer.suits({ low: ["B"] }, withElement(dialect, account, "B", B))) {
      account = await peer.account({ low: ["s", "H(I)"] });
      continue;
    }
    const M1 = forgedProofs(dialect, withElement(dialect, login, "B", B), A)[tried++];
    if (M1 === undefined) return "refused each proof";
    if ((await library.call("serverVerify", { A: hexOf(login.values, "A"), M1 })).result) return "accepted";
    misses = 0;
  }
  throw new CouldNotRun(`B did not suit the suite in ${MOST_STARTS} handshakes.`);
}

const knowsProof = ({ formulas: { K, M1, u } }: Dialect): boolean =>
  Boolean(M1 && (K || !uses(M1, "K")) && (u || !(uses(K, "u") || uses(M1, "u"))));

/** The server's own way to M1, or else that of a client that logs in to it. */
async function proving({ library, study }: SrpContext): Promise<Identification> {
  const server = await study.asMuchAsKnown(library, SERVER);
  if (knowsProof(server.dialect) || !library.hasBothSides) return server;
  const client = await study.asMuchAsKnown(library, CLIENT);
  return client.dialect.formulas.M1 && (await study.worksWithItself(library)) ? client : server;
}

/** The likeliest ways to M1 that agree with what is known. */
function supposedProofs({ study }: SrpContext, known: Dialect): Dialect[] {
  const hashes = Object.keys(known.formulas).length > 0 ? only(known.hash) : anyHash;
  const guesses = mapped(hashes, (hash) => ({ dialect: { ...known, hash }, style: PLAIN }));
  const found = [];
  for (const { dialect } of distinct(inOrder(chained(guesses, (guess) => withProof("M1", study.told, guess))))) {
    if (found.push(dialect) === MOST_SUPPOSED) break;
  }
  return found;
}

export const refusesZeroA: SrpCheck = sideCheck(
  SERVER,
  "refuses-zero-a",
  { covers: ["SRPLIB-6"], hint: "Refuse an A with A mod N = 0 before anything is computed from it." },
  async (context) => {
    const { library } = context;
    const { dialect: known, isGroupKnown } = await proving(context);
    await setUp("start a handshake", () => new Peer(library, SERVER, known).handshake(ANY));
    // A forged login that works is a fault even if N was a guess.
    const dialect = isGroupKnown ? known : { ...known, group: first(groupsLike(known.group))[1] };
    const isProofKnown = knowsProof(dialect);
    const dialects = isProofKnown ? [dialect] : supposedProofs(context, dialect);
    let hasRefusedEachA = true;
    for (const [name, A] of multiplesOf(dialect.group)) {
      const end = shortDeadline(context.study);
      let outcome: Outcome | undefined;
      for (const each of dialects) {
        outcome = await forgeLogin(library, each, A);
        ensure(
          outcome !== "accepted",
          `It accepted A = ${name} with the proof for S = 0. Anyone can log in as anyone.`,
        );
        if (outcome === "refused A" || Date.now() > end) break;
      }
      hasRefusedEachA &&= outcome === "refused A";
    }
    if (!isGroupKnown) throw new Unknowable(NEEDS_N);
    if (!isProofKnown && !hasRefusedEachA) {
      throw new Unknowable("It refused the likeliest proofs for S = 0, but its own K or M1 is not known.");
    }
  },
);

export const refusesZeroB: SrpCheck = sideCheck(
  CLIENT,
  "refuses-zero-b",
  { covers: ["SRPLIB-7"], hint: "Test B mod N = 0, and not only B = 0." },
  async ({ library, study }) => {
    const { dialect, isGroupKnown } = await study.group(library, CLIENT);
    const peer = new Peer(library, CLIENT, dialect);
    await setUp("get a proof for an ordinary B", () => peer.handshake(ANY));
    const accepted = [];
    let exception: Error | undefined;
    // A proof for what is not its N would be no fault.
    for (const [name, B] of multiplesOf(dialect.group).slice(0, isGroupKnown ? undefined : 1)) {
      const account = await peer.account();
      await setUp("start a handshake", () => CLIENT.begin(library, account));
      const fields = { ...credentials(account), B: toHex(element(dialect.group, B)) };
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
    if (!isGroupKnown) throw new Unknowable(NEEDS_N);
  },
);
