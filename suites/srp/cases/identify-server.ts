import { ensure } from "../../../src/harness/base/outcomes.js";
import type { Told } from "../driver/declarations.js";
import { bytesOf, isRefusal, type Library, unless } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { first, type Handshake, hexOf, SERVER } from "../driver/sides.js";
import type { Wish } from "../driver/wishes.js";
import { type Clues, completions, distinct, type Guess, withProof } from "../model/dialects/candidates.js";
import { type Dialect, slotsOf } from "../model/dialects/dialect.js";
import { Search } from "../model/dialects/search.js";
import { groupsLike } from "../model/formulas/groups.js";
import { hashLength } from "../model/formulas/hashes.js";
import { type Choices, chained, either, inOrder, mapped, oneOf, only, type Rated } from "../model/formulas/rarity.js";
import { PLAIN } from "../model/formulas/styles.js";
import { type Formulas, type Step, uses } from "../model/formulas/terms.js";
import { isSigned, valueIn, type Width } from "../model/formulas/widths.js";
import { concluded, type Gap, gap, type Identification, ONLY_FOR_ONE } from "./identification.js";
import { anyHash } from "./identify-verifier.js";
import { settleSigns, signsOnly } from "./signs.js";

/** The most handshakes in each stage of the search. */
const TRIES = { likeliest: 200, proofs: 4000, step: 150, others: 2000 };

/** A refusal then has nothing to do with a sign byte. */
const UNSIGNED: Wish = { low: ["s", "H(I)", "A", "B", "S", "K"] };
const ONLY_ONES = (zero: { depth: string }): boolean => zero.depth === "more";
/** With v = 1, S does not depend on u. */
const WITHOUT_U: Wish = { ...UNSIGNED, allows: ONLY_ONES, key: 0n };

/** With v = 1 and A = 1, S is 1 whatever k and u are. K is then the same each time, as is an M1 without B. */
export function probeOf({ formulas }: Dialect): Wish {
  const fixed = uses(formulas.M1, "B") ? ["K"] : ["K", "M1", "M2"];
  return {
    low: ["s", "H(I)", "B"],
    allows: (zero) => ONLY_ONES(zero) || fixed.includes(zero.value),
    key: 0n,
    secret: 0n,
  };
}

const verify = (library: Library, { readings }: Handshake, M1 = hexOf(first(readings).values, "M1")) =>
  library.call("serverVerify", { A: hexOf(first(readings).values, "A"), M1 });

interface Accepted extends Guess {
  readonly gaps: readonly Gap[];
}

/** Sends the guess's M1. If the server takes it, its K and M2 are explained offline. */
export async function explainAnswer(library: Library, clues: Told, guess: Guess, handshake: Handshake) {
  const { result } = await verify(library, handshake);
  if (!result) return undefined;
  const { widths, ...login } = first(handshake.readings);
  let lead = { dialect: { ...guess.dialect, widths }, style: guess.style, login };
  const gaps: Gap[] = [];
  for (const step of ["K", "M2"] as const) {
    const seen = result[step];
    if (seen == null) continue;
    const found = await new Search(clues, clues.thorough, library.scope.signal).explain(
      only(lead),
      step,
      bytesOf(seen),
    );
    if (found) lead = { ...found, login: { ...login, values: found.login.values } };
    else gaps.push(gap(step, "It accepted the suite's M1."));
  }
  return { dialect: lead.dialect, style: lead.style, gaps } satisfies Accepted;
}

/** Each way to write an A and an S that are 1. */
function writingOnes({ dialect, style }: Guess): Choices<Guess> {
  const slots = [...slotsOf({ ...dialect, widths: {} })];
  const choice = (rarity: number, ofA: Width, ofS: Width): Rated<Guess>[] => {
    const meant = slots.filter(([slot]) => /^(M1\.A|M1\.S|K\.S)$/.test(slot));
    const widths = meant.map(([slot, open]) => [
      slot,
      open.filter((each) => each === (valueIn(slot) === "A" ? ofA : ofS)),
    ]);
    if (widths.some(([, open]) => open?.length === 0)) return [];
    return [[rarity, { dialect: { ...dialect, widths: Object.fromEntries(widths) }, style }]];
  };
  const widths = ["PAD", "MIN", "TRIM"] as const;
  return oneOf(...widths.flatMap((ofA) => widths.flatMap((ofS) => choice(Number(ofA !== ofS), ofA, ofS))));
}

export interface ServerClues extends Told {
  /** The group, and the hash if it has a formula. */
  readonly opening: Identification;
  readonly client?: Identification;
  /** Its own client logs in to it, so it has that one's formulas, known or not. */
  readonly isLikeClient: boolean;
}

/** A server only says yes or no to M1, so each guess takes a handshake. */
class ServerSearch {
  readonly #end: number;
  tries = 0;

  constructor(
    readonly library: Library,
    readonly clues: ServerClues,
  ) {
    this.#end = Date.now() + 1000 * clues.patienceSeconds;
  }

  get isOutOfTime(): boolean {
    return Date.now() > this.#end;
  }

  get cutShort(): string {
    return this.isOutOfTime
      ? ` The search ended after ${this.clues.patienceSeconds} s: a higher --patience tries more.`
      : "";
  }

  /** The first guess that it accepts, and that `proves` right. */
  async among(
    guesses: Iterable<Guess>,
    most: number,
    wishFor: (dialect: Dialect) => Wish,
    proves: (found: Accepted) => Promise<Accepted | undefined>,
  ) {
    const last = this.tries + most;
    for (const guess of guesses) {
      if (this.tries >= last || this.isOutOfTime) break;
      const accepted = await this.#tried(guess, wishFor);
      if (accepted === "no handshake") break;
      const proven = accepted && (await proves(accepted));
      if (proven) return proven;
    }
    return undefined;
  }

  /** A probe's K may start with a zero each time, and then each of its widths takes a handshake. */
  async #tried(guess: Guess, wishFor: (dialect: Dialect) => Wish): Promise<Accepted | "no handshake" | undefined> {
    const { library, clues } = this;
    const pending = [guess.dialect];
    for (const dialect of pending) {
      this.tries++;
      const handshake = await unless(isRefusal, new Peer(library, SERVER, dialect).handshake(wishFor(dialect)));
      if (!handshake) return "no handshake";
      const accepted = await explainAnswer(library, clues, { ...guess, dialect }, handshake);
      if (accepted) return accepted;
      const others = dialect === guess.dialect ? handshake.readings.slice(1) : [];
      for (const { widths } of others)
        if (widths["M1.K"]?.some((width) => !isSigned(width))) pending.push({ ...dialect, widths });
    }
    return undefined;
  }

  /** A whole dialect that holds in further logins. */
  whole(guesses: Iterable<Guess>, most: number): Promise<Accepted | undefined> {
    return this.among(
      guesses,
      most,
      () => UNSIGNED,
      async (found) => {
        const dialect = await settleSigns(this.library, SERVER, signsOnly(found.dialect));
        return dialect && { ...found, dialect };
      },
    );
  }

  /** K and M1, then k, then u: a sum of three searches in place of their product. */
  async stepByStep(settings: Choices<Guess>): Promise<Accepted | undefined> {
    const { clues } = this;
    const taken = async (found: Accepted) => found;
    const each = (step: Step, guess: Guess) => distinct(inOrder(completions(step, clues, guess)));
    const seen = new Set<string>();
    const probing = (from: Choices<Guess>, given: Clues) => {
      const ones = chained(
        chained(from, (guess) => withProof("M1", given, guess)),
        writingOnes,
      );
      return this.among(distinct(inOrder(ones), seen), TRIES.proofs, probeOf, taken);
    };
    const common: Choices<Guess> = (rarity) => (rarity <= 1 ? settings(rarity) : []);
    const proof = (await probing(common, { ...clues, isCommonOnly: true })) ?? (await probing(settings, clues));
    if (!proof) return undefined;
    // What the server gave was read while A and S were 1, and is read again.
    const afresh = ({ dialect, style }: Guess): Guess => {
      const { k, K, M1 } = dialect.formulas;
      const formulas = { ...(k && { k }), ...(uses(M1, "K") && { K }), M1 };
      return { dialect: { ...dialect, formulas, widths: {} }, style };
    };
    const keyed = await this.among(each("k", afresh(proof)), TRIES.step, () => WITHOUT_U, taken);
    if (!keyed) {
      const group = clues.opening.isGroupKnown ? [] : ["the group, which `hello` can declare"];
      const suspects = ["k", ...group, ONLY_FOR_ONE];
      return {
        ...proof,
        gaps: [
          gap("k", `With an S that depends on neither k nor u, it accepts M1.${this.cutShort}`, suspects),
          ...proof.gaps,
        ],
      };
    }
    const whole = await this.whole(each("u", afresh(keyed)), TRIES.step);
    const why = `With an S that does not depend on u, it accepts M1.${this.cutShort}`;
    const unscrambled = { ...keyed, dialect: { ...keyed.dialect, widths: proof.dialect.widths } };
    return whole ?? { ...unscrambled, gaps: [gap("u", why), ...keyed.gaps] };
  }
}

function settingsOf({ opening: { dialect, isGroupKnown }, client }: ServerClues): Choices<Guess> {
  const known = client?.dialect.formulas.M1 || client?.dialect.formulas.k ? client.dialect : dialect;
  const hashes = Object.keys(known.formulas).length > 0 ? either([0, only(known.hash)], [4, anyHash]) : anyHash;
  return chained(isGroupKnown ? only(dialect.group) : oneOf(...groupsLike(dialect.group)), (group) =>
    mapped(hashes, (hash): Guess => ({ dialect: { group, hash, formulas: {}, widths: {} }, style: PLAIN })),
  );
}

const forLogin = ({ x: _x, M2: _M2, ...formulas }: Formulas): Formulas => formulas;

export async function identifyServer(library: Library, told: ServerClues): Promise<Identification> {
  const { opening, client, isLikeClient } = told;
  const blank: Dialect = { ...opening.dialect, formulas: {}, widths: {} };
  const noise = library.scope.random.hex(hashLength(client?.dialect.hash ?? blank.hash));
  const { refusal } = await verify(library, await new Peer(library, SERVER, blank).handshake(), noise);
  ensure(refusal, "It accepted random bytes as M1.", { requirement: "SRPLIB-8" });

  const clues = { ...told, stated: [...told.stated, ...(client ? [client.dialect.formulas] : [])] };
  const search = new ServerSearch(library, clues);
  const settings = settingsOf(clues);
  const steps = (["k", "u"] as const).reduce(
    (all, step) => chained(all, (guess) => completions(step, clues, guess)),
    settings,
  );
  const seen = new Set<string>();
  const together = () => distinct(inOrder(chained(steps, (guess) => withProof("M1", clues, guess))), seen);
  const isClientWhole = Boolean(client?.dialect.formulas.u && client.dialect.formulas.M1);
  const asClient =
    isClientWhole && client
      ? [{ dialect: { ...client.dialect, formulas: forLogin(client.dialect.formulas), widths: {} }, style: PLAIN }]
      : [];
  // A search through the client went further, offline, than one can go here.
  const isHopeless = isLikeClient && !isClientWhole;
  const lacksOnlyProof = isHopeless && client?.dialect.formulas.K && client.gaps.some(({ value }) => value === "M1");
  const found =
    (await search.whole(asClient, 1)) ??
    (await search.whole(together(), isHopeless ? 0 : TRIES.likeliest)) ??
    (lacksOnlyProof ? undefined : await search.stepByStep(settings)) ??
    (await search.whole(together(), isHopeless ? 0 : TRIES.others));
  if (found) return concluded(found.dialect, found.gaps, opening);

  const suspects = [...(opening.isGroupKnown ? [] : ["the group"]), "the hash", "k", "u", "K", "M1"];
  const unknown = lacksOnlyProof
    ? gap("M1", "It is that of its client, which logs in to it.")
    : gap("M1", `It refused the ${search.tries} likeliest.${search.cutShort}`, suspects);
  return { dialect: blank, isGroupKnown: opening.isGroupKnown, gaps: [unknown] };
}
