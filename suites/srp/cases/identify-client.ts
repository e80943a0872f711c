import type { Told } from "../driver/declarations.js";
import { isFailure, isRefusal, type Library, numberOf, unless } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { CLIENT, type Handshake, SERVER } from "../driver/sides.js";
import { ANY, type Wish } from "../driver/wishes.js";
import { completions, distinct, type Guess, withLibrariesOf, withProof } from "../model/dialects/candidates.js";
import { describeStep } from "../model/dialects/describe.js";
import { type Dialect, hasNoKey, slotsOf } from "../model/dialects/dialect.js";
import { EFFORT, type Lead, Search, sameNumber } from "../model/dialects/search.js";
import { hashLength } from "../model/formulas/hashes.js";
import { type Choices, inOrder, only } from "../model/formulas/rarity.js";
import { PLAIN } from "../model/formulas/styles.js";
import { type Formulas, type Step, uses } from "../model/formulas/terms.js";
import { isSigned } from "../model/formulas/widths.js";
import { handshakesFor, leadFrom, PROBE, settingsOf, withAnotherX, withEachK } from "./client-leads.js";
import { concluded, type Gap, gap, type Identification, ONLY_FOR_ONE } from "./identification.js";
import { explainAnswer } from "./identify-server.js";
import { roundsOf } from "./identify-verifier.js";
import { settleSigns, signsOnly } from "./signs.js";

const MOST_PROBES = 40;
const MOST_M2_TRIES = 300;

/** What is known so far, and what is not. */
interface Progress extends Guess {
  readonly gaps: readonly Gap[];
}

const without = (dialect: Dialect, ...steps: Step[]): Dialect => ({
  ...dialect,
  formulas: Object.fromEntries(Object.entries(dialect.formulas).filter(([step]) => !steps.includes(step as Step))),
});

class ClientSearch {
  constructor(
    readonly library: Library,
    readonly told: Told,
    /** What S is seen through: K, if the adapter gives it. */
    readonly window: "K" | "M1",
  ) {}

  /** The formulas up to the window, from handshakes under these guesses. */
  async throughS(guesses: Choices<Guess>, efforts: readonly number[], wish?: Wish): Promise<Lead | undefined> {
    for (const effort of efforts) {
      const search = this.#search(effort);
      const found = await search.find(
        handshakesFor(this.library, search, guesses, wish),
        this.window,
        (value, { shown }) => sameNumber(value, shown[this.window]),
      );
      if (found) return found;
    }
    return undefined;
  }

  /** M1 needs no more than the K that the client showed, whether or not the suite has a way to that. */
  async proof(guess: Guess): Promise<Lead | undefined> {
    for (const effort of [EFFORT.quick, this.told.thorough, EFFORT.quick / 4]) {
      const handshake = await new Peer(this.library, CLIENT, guess.dialect).handshake();
      const lead = leadFrom(guess.dialect, guess.style, handshake, ["u", "S", "K"]);
      const found = await this.#search(effort).explain(only(lead), "M1", lead.shown.M1);
      if (found) return found;
    }
    return undefined;
  }

  /** The guess under which two probes give one K, for a client whose K has no known formula. */
  async steadyKey(guesses: Choices<Guess>): Promise<{ steady?: Guess; isProbeRefused: boolean }> {
    let probes = 0;
    for (const guess of distinct(inOrder(guesses))) {
      if (++probes > MOST_PROBES) break;
      const probe = () => unless(isRefusal, new Peer(this.library, CLIENT, guess.dialect).handshake(PROBE));
      const [one, other] = [await probe(), await probe()];
      // A client that finds g^b too small refuses just the probe that has its k·v.
      if (!one || !other) return { isProbeRefused: true };
      if (numberOf(one.K ?? "") === numberOf(other.K ?? "")) return { steady: guess, isProbeRefused: false };
    }
    return { isProbeRefused: false };
  }

  #search(effort: number): Search {
    return new Search(this.told, effort, this.library.scope.signal);
  }
}

/** Finds k, u and what S is seen through, or else as much of them as a probe with S = 1 shows. */
async function identifySecret(client: ClientSearch, verifier: Identification, sample: Handshake): Promise<Progress> {
  const { told, window } = client;
  const settings = settingsOf(verifier, sample.M1 ?? "");
  const guesses = withEachK(told, settings);
  const whole =
    (await client.throughS(guesses, roundsOf(2 * told.thorough))) ??
    (await client.throughS(withEachK(told, withAnotherX(told, settings)), [told.thorough / 2]));
  if (whole) return { ...whole, gaps: [] };

  const probed = await client.throughS(guesses, [told.thorough / 2], PROBE);
  if (probed) {
    const why = `With an S that does not depend on u, its ${window} is explained.`;
    return {
      dialect: { ...without(probed.dialect, "u"), widths: {} },
      style: probed.style,
      gaps: [gap("u", why, ["u", ONLY_FOR_ONE])],
    };
  }
  const [{ dialect } = verifier] = inOrder(settings);
  const group = verifier.isGroupKnown ? [] : ["the group, which `hello` can declare"];
  const ofKey = ["k", "an x at login that is not that of `register`", ...group];
  if (window === "M1") {
    const why = "Have `clientProve` give K, to tell the causes apart.";
    return { dialect, style: PLAIN, gaps: [gap("M1", why, [...ofKey, "u", "K", "M1"])] };
  }
  const { steady, isProbeRefused } = await client.steadyKey(guesses);
  if (steady) return { ...steady, gaps: [gap("K", "None gives it from S = 1, and u was not determined.")] };
  if (isProbeRefused) {
    const why = "It refuses the B that would make S = 1, and so tell the causes apart.";
    return { dialect, style: PLAIN, gaps: [gap("K", why, [...ofKey, "u", "K"])] };
  }
  const why = "Under no known k is its K the same for two logins with S = 1.";
  return { dialect, style: PLAIN, gaps: [gap("k", why, [...ofKey, "a K that rests on more than S"])] };
}

/** A server shows its M2, so the library's own may spare the client a handshake for each formula. */
async function proofOfItsServer(library: Library, told: Told, guess: Guess): Promise<Formulas[]> {
  if (!library.hasBothSides || !guess.dialect.formulas.u) return [];
  const peer = new Peer(library, SERVER, guess.dialect);
  const found = await unless(
    isFailure,
    peer.handshake().then((handshake) => explainAnswer(library, told, guess, handshake)),
  );
  return found ? [{ M2: found.dialect.formulas.M2 }] : [];
}

/** A client only says yes or no to M2, so each formula takes a handshake. */
async function identifyM2(library: Library, told: Told, { dialect, style, gaps }: Progress): Promise<Progress> {
  const { readings } = await new Peer(library, CLIENT, dialect).handshake();
  const { refusal } = await library.call("clientVerify", { M2: library.scope.random.hex(hashLength(dialect.hash)) });
  const { S, K } = readings[0]?.values ?? {};
  // If it takes random bytes its yes would prove nothing, and another check reports the fault.
  if (!refusal || !(S || K)) return { dialect, style, gaps };
  const hasSigns = [...slotsOf(dialect).values()].some((open) => open.every(isSigned));
  const wish: Wish = { negativeBase: false, low: hasSigns ? ["A", "S", "K", "M1"] : [] };
  const clues = { ...told, stated: [...told.stated, ...(await proofOfItsServer(library, told, { dialect, style }))] };
  // Where the suite has no way to K, it takes the one that the client shows.
  const proofs = S ? withProof("M2", clues, { dialect, style }) : completions("M2", clues, { dialect, style });
  let tries = 0;
  for (const candidate of distinct(inOrder(proofs))) {
    if (!S && uses(candidate.dialect.formulas.M2, "S")) continue;
    if (++tries > MOST_M2_TRIES) break;
    const accepted = await unless(
      isRefusal,
      new Peer(library, CLIENT, candidate.dialect).logIn(wish).then(() => true),
    );
    const settled = accepted && (await settleSigns(library, CLIENT, candidate.dialect));
    if (settled) return { ...candidate, dialect: settled, gaps };
  }
  return { dialect, style, gaps: [...gaps, gap("M2", `It refused the ${MOST_M2_TRIES} likeliest.`)] };
}

async function confirmed(library: Library, progress: Progress, before: Dialect, step: "K" | "M1"): Promise<Progress> {
  const dialect = await settleSigns(library, CLIENT, signsOnly(progress.dialect));
  if (dialect) return { ...progress, dialect };
  const why = `${step} = ${describeStep({ ...progress.dialect, widths: {} }, step)} fits some logins, and not all.`;
  const suspects = step === "K" ? ["u", "S", "K"] : ["u", "S", "K", "M1"];
  return { ...progress, dialect: before, gaps: [...progress.gaps, gap(step, why, suspects)] };
}

export async function identifyClient(library: Library, given: Told, verifier: Identification): Promise<Identification> {
  const told = withLibrariesOf(verifier.dialect.group, given);
  const sample = await new Peer(library, CLIENT, verifier.dialect).handshake(ANY);
  const client = new ClientSearch(library, told, sample.K == null ? "M1" : "K");
  let progress = await identifySecret(client, verifier, sample);
  const unkeyed = without(progress.dialect, "u", "K", "M1");
  if (progress.dialect.formulas.u) progress = await confirmed(library, progress, unkeyed, client.window);
  if (client.window === "K" && !progress.dialect.formulas.M1) {
    const found = await client.proof(progress);
    const isWithS = progress.dialect.formulas.u || hasNoKey(progress.dialect);
    const unknown = gap(
      "M1",
      isWithS ? "Its K is explained." : "None gives it from its own K, and the suite lacks its S.",
    );
    progress = found
      ? await confirmed(library, { ...found, gaps: progress.gaps }, progress.dialect, "M1")
      : { ...progress, gaps: [...progress.gaps, unknown] };
  }
  if (library.adapter.offers("clientVerify")) progress = await identifyM2(library, told, progress);
  const { dialect, isGroupKnown } = concluded(progress.dialect, [], verifier);
  // A login has shown the group, if the verifier did not.
  const unexplained = verifier.gaps.map((each) => (isGroupKnown ? { ...each, suspects: ["x"] } : each));
  const ofX = progress.dialect.formulas.x ? [] : unexplained;
  return { dialect, isGroupKnown, gaps: [...ofX, ...progress.gaps] };
}
