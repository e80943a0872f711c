import { toHex } from "../../../src/crypto/bytes.js";
import { ensure } from "../../../src/harness/base/outcomes.js";
import { type Dialect, keyOf, type Login } from "../model/dialects/dialect.js";
import { sameNumber } from "../model/dialects/search.js";
import type { Context } from "../model/formulas/evaluate.js";
import { element, type Group, power } from "../model/formulas/groups.js";
import type { Values } from "../model/formulas/terms.js";
import type { Reading } from "../model/formulas/widths.js";
import { bytesOf, contextOf, type Library, numberOf, type SrpOps } from "./library.js";

export type SideName = "client" | "server";

/** The suite's own secrets guard nothing, and short ones make the search for a leading zero quick. */
export const SECRET_BYTES = 8;

/** What the library answered to the suite's A or B. A client adds its proof and its key. */
export interface Answer {
  /** Its A or B, as it wrote that. */
  readonly sent: string;
  readonly M1?: string;
  readonly K?: string | null;
  readonly context?: Context;
}

/** A handshake in which A and B have been exchanged. */
export interface Handshake extends Answer {
  /** What the library may have computed, one for each choice of open widths. */
  readonly readings: readonly Reading<Login>[];
  readonly theirs: bigint;
  /** What was exchanged, with the suite's a or b and nothing that rests on u. */
  readonly exchanged: Login;
}

/** Chooses one of several readings to act on. */
export type Choose = <Option>(options: readonly Option[]) => Option;

/** The suite's half of the arithmetic, for one account. */
interface Arithmetic {
  /** The suite's A or B, given g to the power of its secret. */
  ours(raised: bigint): bigint;
  /** Nothing, if it depends on a k or a u that is not known. */
  S(secret: bigint, theirs: bigint, u: bigint | undefined): bigint | undefined;
}

/** How the suite plays against one side of a library. */
export interface Side {
  readonly name: SideName;
  /** The op that an adapter with this side offers. */
  readonly op: keyof SrpOps;
  readonly theirs: "A" | "B";
  readonly ours: "A" | "B";
  /** The proof that it checks. */
  readonly checks: "M1" | "M2";
  arithmetic(group: Group, account: { readonly k?: bigint; readonly x?: bigint; readonly v: bigint }): Arithmetic;
  /** Starts a handshake. Gives the library's A or B, if it shows that before it has the suite's. */
  begin(library: Library, login: Login): Promise<string | undefined>;
  send(library: Library, login: Login, early: string | undefined): Promise<Answer>;
  /** Completes the login, and gives the reading that the library bore out. */
  finish(library: Library, dialect: Dialect, handshake: Handshake, choose: Choose): Promise<Reading<Login>>;
}

export const hexOf = (values: Values, name: keyof Values): string => toHex(values[name] ?? new Uint8Array());
export const credentials = ({ I, P, values }: Login) => ({ I, P, s: hexOf(values, "s") });
const storedRecord = ({ I, values }: Login) => ({ I, s: hexOf(values, "s"), v: hexOf(values, "v") });

/** The readings in which a value is what the library gave, if it gave one and the dialect has a way to it. */
function matching<Each extends Login>(
  dialect: Dialect,
  readings: readonly Each[],
  name: "K" | "M1" | "M2",
  seen: string | null | undefined,
): readonly Each[] {
  if (seen == null || !dialect.formulas[name]) return readings;
  return readings.filter((each) => {
    const computed = name === "K" ? keyOf(dialect, each) : each.values[name];
    return !computed || sameNumber(bytesOf(seen), computed);
  });
}

/** As `matching`, and a violation if there is none. */
const confirmed: typeof matching = (dialect, readings, name, seen) => {
  const left = matching(dialect, readings, name, seen);
  ensure(left.length > 0, `Its ${name} is not what its formulas give, with leading zeros kept or dropped.`, {
    expected: [...new Set(readings.map(({ values }) => hexOf(values, name in values ? name : "S")))].join(" or "),
    seen: seen ?? undefined,
  });
  return left;
};

export const CLIENT: Side = {
  name: "client",
  op: "clientProve",
  theirs: "A",
  ours: "B",
  checks: "M2",

  arithmetic: (group, { k, v }) => ({
    ours: (raised) => ((k ?? 1n) * v + raised) % group.N,
    S(b, A, u) {
      if (k === undefined) return undefined;
      if (b === 0n) return 1n;
      return u === undefined ? undefined : power(group, A * power(group, v, u), b);
    },
  }),

  async begin(library, login) {
    if (!library.adapter.offers("clientStart")) return undefined;
    return (await library.honest("clientStart", credentials(login))).A;
  },

  async send(library, login, early) {
    const { A, M1, K, context } = await library.honest("clientProve", {
      ...credentials(login),
      B: hexOf(login.values, "B"),
    });
    ensure(
      early === undefined || numberOf(early) === numberOf(A),
      "`clientProve` gave another A than `clientStart` had.",
    );
    return { sent: A, M1, K, context: contextOf(context) };
  },

  async finish(library, dialect, { readings, K, M1 }, choose) {
    const reading = choose(confirmed(dialect, confirmed(dialect, readings, "K", K), "M1", M1));
    if (reading.values.M2) await library.honest("clientVerify", { M2: hexOf(reading.values, "M2") });
    return reading;
  },
};

export const SERVER: Side = {
  name: "server",
  op: "serverVerify",
  theirs: "B",
  ours: "A",
  checks: "M1",

  arithmetic: (group, { k, x = 0n, v }) => ({
    ours: (raised) => raised,
    S(a, B, u) {
      if (x === 0n && a === 0n) return 1n;
      if (k === undefined || (u === undefined && x !== 0n)) return undefined;
      return power(group, B - k * v, a + (u ?? 0n) * x);
    },
  }),

  async begin(library, login) {
    if (!library.adapter.offers("serverStart")) return undefined;
    return (await library.honest("serverStart", storedRecord(login))).B;
  },

  async send(library, login, early) {
    if (early !== undefined) return { sent: early };
    const { B } = await library.honest("serverStartWithA", { ...storedRecord(login), A: hexOf(login.values, "A") });
    return { sent: B };
  },

  async finish(library, dialect, { readings }, choose) {
    const M1 = choose([...new Set(readings.map(({ values }) => hexOf(values, "M1")))]);
    const sent = matching(dialect, readings, "M1", M1);
    const { K, M2 } = await library.honest("serverVerify", { A: hexOf(first(sent).values, "A"), M1 });
    ensure(M2 != null || !dialect.formulas.M2, "It accepted M1 and gave no M2.");
    return first(confirmed(dialect, confirmed(dialect, sent, "K", K), "M2", M2));
  },
};

export const first: Choose = ([option]) => {
  if (option === undefined) throw new RangeError("There is nothing to choose from");
  return option;
};

export const withElement = (
  { group }: Pick<Dialect, "group">,
  login: Login,
  name: keyof Values,
  value: bigint,
): Login => ({
  I: login.I,
  P: login.P,
  context: login.context,
  values: { ...login.values, [name]: element(group, value) },
});
