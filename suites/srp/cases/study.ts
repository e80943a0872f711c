import { Skip, setUp, Violation } from "../../../src/harness/base/outcomes.js";
import type { Told } from "../driver/declarations.js";
import { isFailure, isRefusal, type Library, unless } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { canLogInToItself, SelfLogins } from "../driver/self-login.js";
import { CLIENT, SERVER, type Side, type SideName } from "../driver/sides.js";
import { ANY } from "../driver/wishes.js";
import type { Zero } from "../driver/zeros.js";
import { type Dialect, slotsOf } from "../model/dialects/dialect.js";
import { bitLength, describeGroup } from "../model/formulas/groups.js";
import type { Step, Value } from "../model/formulas/terms.js";
import type { Slot, Widths } from "../model/formulas/widths.js";
import { slotsAsArrived, widthsAsSent } from "./as-sent.js";
import { gap, type Identification } from "./identification.js";
import { identifyClient } from "./identify-client.js";
import { identifyServer } from "./identify-server.js";
import { identifyVerifier } from "./identify-verifier.js";
import { groupOfServer, openingIn } from "./server-group.js";
import { ZeroTrials } from "./zero-trials.js";

/** A B that lacks only its last reduction is too large half of the time, on average. */
export const EPHEMERAL_SAMPLES = 32;
/** A negative base goes wrong with an odd exponent, and the library draws the exponent. */
export const NEGATIVE_BASE_SAMPLES = 20;
const SELF_LOGINS = 3;
const LAST_FIRST: readonly Value[] = ["M2", "M1", "K", "S", "u", "A", "B", "v", "x", "inner", "H(I)", "s"];

/** What has been learnt of one side. */
export interface SideResult extends Partial<Identification> {
  /** Why the search did not come to an end. */
  readonly failure?: Error;
  /** The proofs that it takes only without their leading zeros, as its own other side sends them. */
  readonly shortProofs?: readonly Step[];
}

/** The check depends on a formula that the suite lacks. */
export class Unknowable extends Skip {
  constructor(why = "It depends on a part of the dialect that the suite could not name.") {
    super("feature", `No verdict. ${why}`);
  }
}

/** A leading zero that the library never sends leaves a width open, and does no harm. */
const isSkip = (error: unknown): boolean => error instanceof Skip;

/** Whether the suite reaches M1 by itself. It can do so without x, from a verifier that the library made. */
export const reachesM1 = ({ dialect: { formulas }, gaps }: Identification): boolean =>
  Boolean(formulas.k && formulas.u && formulas.M1) && gaps.every(({ value }) => value !== "M1");

const outsideItsGroup = (opening: Identification): Identification => ({
  ...opening,
  gaps: [
    ...opening.gaps,
    gap("M1", "It refused a value of the group that the suite had to guess. Declare its own in `hello`.", [
      "the group",
    ]),
  ],
});

/** Puts first the widths that the other side has, since each wrong guess at a server costs a handshake. */
function favouring(dialect: Dialect, likely: Widths = {}): Dialect {
  const widths = [...slotsOf(dialect)].map(([slot, open]) => {
    const favoured = open.filter((width) => likely[slot]?.includes(width));
    return [slot, [...new Set([...favoured, ...open])]];
  });
  return { ...dialect, widths: Object.fromEntries(widths) };
}

/** What the checks of one run find out about a library. Each part is worked out once, by the first check that needs it. */
export class Study {
  /** The group, the hash and x, as `register` has them. */
  verifierDialect?: Dialect;
  readonly #parts = new Map<string, Promise<unknown>>();
  readonly #results: Record<SideName, SideResult> = { client: {}, server: {} };
  readonly #trials: Partial<Record<SideName, ZeroTrials>> = {};
  readonly #arrived: Partial<Record<SideName, readonly Slot[]>> = {};

  constructor(readonly told: Told) {}

  resultFor({ name }: Side): SideResult {
    const trials = this.#trials[name];
    if (!trials) return this.#results[name];
    const { dialect, side, sendsShort, proofShortening } = trials;
    // A side that pads its own value meets a short one only from others, which `takes-short` warns of.
    const asSent = sendsShort
      ? widthsAsSent(side, dialect, this.#arrived[name] ?? [], this.#arrived[side === CLIENT ? "server" : "client"])
      : {};
    return {
      ...this.#results[name],
      shortProofs: proofShortening ? [side.checks] : [],
      dialect: { ...dialect, widths: { ...dialect.widths, ...asSent } },
    };
  }

  verifier(library: Library): Promise<Identification> {
    return this.#once("verifier", async () => {
      const found = await identifyVerifier(library, this.told);
      if (found.dialect.formulas.x) this.verifierDialect = found.dialect;
      return found;
    });
  }

  /** Enough to exchange A and B with the side, whatever its formulas are. */
  opening(library: Library, side: Side): Promise<Identification> {
    return this.#once(`${side.name} opening`, async () => {
      if (side === CLIENT) return this.verifier(library);
      const verifier = library.adapter.offers("register") ? await unless(isFailure, this.verifier(library)) : undefined;
      const group = this.told.group ?? verifier?.dialect.group ?? (await groupOfServer(library));
      return verifier ?? { dialect: openingIn(group), isGroupKnown: Boolean(this.told.group), gaps: [] };
    });
  }

  /** Finds as many of the side's formulas as it can. */
  identify(library: Library, side: Side): Promise<Identification> {
    return this.#once(`${side.name} formulas`, async () => {
      try {
        const opening = await this.opening(library, side);
        const search = side === CLIENT ? identifyClient(library, this.told, opening) : this.#server(library);
        // What the suite takes for an honest value may lie outside the library's real group.
        const found =
          (await unless((error) => isRefusal(error) && !opening.isGroupKnown, search)) ?? outsideItsGroup(opening);
        this.#results[side.name] = found;
        if (reachesM1(found)) this.#trials[side.name] = new ZeroTrials(side, found.dialect, this.told.patienceSeconds);
        return found;
      } catch (error) {
        if (error instanceof Error) this.#results[side.name] = { failure: error };
        throw error;
      }
    });
  }

  /** As `identify`, for a check that goes on with less where that fails. */
  async asMuchAsKnown(library: Library, side: Side): Promise<Identification> {
    const found = await unless(isFailure, this.identify(library, side));
    return found ?? setUp("start a handshake", () => this.opening(library, side));
  }

  /** The side's group. Only if `hello` and the verifier leave it open does this need a login. */
  async group(library: Library, side: Side): Promise<Identification> {
    const opening = await setUp("start a handshake", () => this.opening(library, side));
    return opening.isGroupKnown ? opening : this.asMuchAsKnown(library, side);
  }

  /** Whether its client logs in to its server, as a rule. */
  worksWithItself(library: Library): Promise<boolean> {
    return this.#once("self", async () => {
      for (let round = 0; round < SELF_LOGINS && canLogInToItself(library); round++) {
        if (
          await unless(
            isFailure,
            new SelfLogins(library).logIn().then(() => true),
          )
        )
          return true;
      }
      return false;
    });
  }

  /** A peer in the side's dialect, which has completed honest logins with it. */
  async peer(library: Library, side: Side): Promise<Peer> {
    return new Peer(library, side, (await this.#identified(library, side)).dialect);
  }

  /** The A or B of a run of handshakes for one account. */
  ephemerals(library: Library, side: Side): Promise<bigint[]> {
    return this.#once(`${side.name} ephemerals`, async () => {
      const peer = new Peer(library, side, (await this.opening(library, side)).dialect);
      const account = await peer.account(ANY);
      const values = [];
      while (values.length < EPHEMERAL_SAMPLES) {
        const handshake = await peer.attempt(account, ANY);
        if (handshake) values.push(handshake.theirs);
      }
      return values;
    });
  }

  /** Fails if a B lies outside a group that is known to be the server's. */
  async requireReducedB(library: Library, { dialect: { group }, isGroupKnown }: Identification): Promise<void> {
    const outside = (await this.ephemerals(library, SERVER)).find((B) => B <= 0n || (isGroupKnown && B >= group.N));
    if (outside === undefined) return;
    const what = `It sent a B of ${bitLength(outside)} bits that is not between 1 and N − 1 of ${describeGroup(group)}.`;
    throw new Violation(what, { requirement: "SRPLIB-10" });
  }

  negativeBase(library: Library): Promise<void> {
    return this.#once("negative base", async () => {
      const peer = await this.peer(library, CLIENT);
      for (let round = 0; round < NEGATIVE_BASE_SAMPLES; round++) await peer.logIn({ negativeBase: true });
    });
  }

  /** The values that the side's logins have, the last computed first. */
  values(library: Library, side: Side): Promise<Value[]> {
    return this.#once(`${side.name} values`, async () => {
      const { readings } = await (await this.peer(library, side)).handshake();
      return LAST_FIRST.filter((value) => readings[0]?.values[value]);
    });
  }

  /** Has the side log in with this leading zero, and says how it was come by. */
  async settle(library: Library, side: Side, zero: Zero): Promise<string> {
    const trials = await this.#identified(library, side);
    // A B with a leading zero is nearly always below k·v.
    if (side === CLIENT) await setUp("log in with a B below k·v", () => this.negativeBase(library));
    // Zero digits are common, and each that is not known to work spoils a handshake drawn for a zero byte.
    if (zero.depth === "byte") {
      for (const value of await this.values(library, side)) {
        await this.#once(`${side.name} ${value} ahead`, () =>
          unless((error) => isFailure(error) || isSkip(error), trials.settle(library, { value, depth: "digit" })),
        );
      }
    }
    return this.#once(`${side.name} ${zero.value} ${zero.depth}`, () => trials.settle(library, zero));
  }

  /** Settles the widths of these values, as a step of another check, and gives the dialect. */
  async withWidths(library: Library, side: Side, values: readonly Value[]): Promise<Dialect> {
    const trials = await this.#identified(library, side);
    for (const value of (await this.values(library, side)).filter((each) => values.includes(each))) {
      for (const depth of ["digit", "byte"] as const) {
        await setUp(`find the width of ${value}`, () => unless(isSkip, this.settle(library, side, { value, depth })));
      }
    }
    return trials.dialect;
  }

  /** The slots in which the side takes the suite's A or B as it arrived. */
  asArrived(library: Library, side: Side): Promise<readonly Slot[]> {
    return this.#once(`${side.name} as arrived`, async () => {
      const slots = await slotsAsArrived(library, side, await this.withWidths(library, side, [side.ours]));
      this.#arrived[side.name] = slots;
      return slots;
    });
  }

  async #identified(library: Library, side: Side): Promise<ZeroTrials> {
    await setUp(`name the ${side.name}'s dialect`, () => this.identify(library, side));
    const trials = this.#trials[side.name];
    if (!trials) throw new Unknowable();
    return trials;
  }

  async #server(library: Library): Promise<Identification> {
    const hasClient = library.adapter.offers(CLIENT.op);
    const client = hasClient ? await unless(isFailure, this.identify(library, CLIENT)) : undefined;
    const opening = client?.isGroupKnown ? client : await this.opening(library, SERVER);
    await this.requireReducedB(library, opening);
    const isLikeClient = Boolean(client && !reachesM1(client) && (await this.worksWithItself(library)));
    const found = await identifyServer(library, { ...this.told, opening, client, isLikeClient });
    return { ...found, dialect: favouring(found.dialect, this.#trials.client?.dialect.widths) };
  }

  #once<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    if (!this.#parts.has(key)) this.#parts.set(key, work());
    return this.#parts.get(key) as Promise<Result>;
  }
}
