import { toInteger } from "../../../src/crypto/bytes.js";
import { Skip } from "../../../src/harness/base/outcomes.js";
import { compute, copyOf, type Dialect, type Login, multiplier } from "../model/dialects/dialect.js";
import { evaluate } from "../model/formulas/evaluate.js";
import { power, widthOf } from "../model/formulas/groups.js";
import { slotUses } from "../model/formulas/slots.js";
import type { Value } from "../model/formulas/terms.js";
import { type Reading, readings } from "../model/formulas/widths.js";
import { bytesOf, type Library, numberOf } from "./library.js";
import { credentials, first, SECRET_BYTES, type Side, withElement } from "./sides.js";
import { drawUntil, suits, type Wish } from "./wishes.js";

const SALT_BYTES = 32;
const MOST_REGISTRATIONS = 10_000;
const ACCOUNT_VALUES: readonly Value[] = ["s", "H(I)", "inner", "x", "v"];

export interface Registration extends Login {
  readonly v: bigint;
}

/** It has no x if the library made its verifier. */
export type Account = Reading<Registration & { readonly x?: bigint }>;

export function newUser({ scope: { random }, context }: Library, text = ""): Login {
  const [I, P] = [`user-${random.hex(6)}${text}`, `password-${random.hex(8)}${text}`];
  return { I, P, context, values: { s: random.bytes(SALT_BYTES) } };
}

/** Has the library make a verifier. It may draw its own salt in place of the one offered. */
export async function register(library: Library, login: Login): Promise<Registration> {
  const offered = credentials(login);
  const { s, v } = await library.honest("register", offered);
  return { I: login.I, P: login.P, context: login.context, values: { s: bytesOf(s ?? offered.s) }, v: numberOf(v) };
}

/** Adds the hash of the name, if M1 has one, so that it can be steered with the rest of the account. */
function withHashedName({ formulas: { M1 }, group, hash }: Dialect, login: Login): Login {
  const use = M1 && slotUses("M1", M1).find(({ value }) => value === "H(I)");
  const hashed = use && evaluate("M1", use.term, { ...login, group, hash }, (_slot, bytes) => bytes);
  return hashed ? { ...login, values: { ...login.values, "H(I)": hashed } } : login;
}

/** Whether B can fall on either side of k·v mod N without a leading zero. */
function leavesRoom(dialect: Dialect, { context, v }: Registration): boolean {
  const { N } = dialect.group;
  const kv = ((multiplier(dialect, context) ?? 1n) * v) % N;
  const least = 1n << BigInt(8 * widthOf(dialect.group) - 8);
  const margin = (N - least) / 4n;
  return kv > least + margin && kv < N - margin;
}

/** Draws a name, a password and a salt, until they and what follows from them are as wished. */
export function drawAccount(library: Library, side: Side, dialect: Dialect, wish: Wish): Promise<Account> {
  const forced = ACCOUNT_VALUES.find((value) => value === wish.zero?.value);

  function computed(user: Login): Account | undefined {
    const keys = readings(dialect.widths, (write) => {
      const login = copyOf(user);
      const x = side.name === "client" ? compute(dialect, "x", login, write) : undefined;
      return { ...login, x: x ? toInteger(x) : (wish.key ?? library.scope.random.integer(SECRET_BYTES)) };
    });
    if (!suits(wish, keys, forced !== undefined && forced !== "v")) return undefined;
    const key = (wish.choose ?? first)(keys);
    return { ...key, v: power(dialect.group, dialect.group.g, key.x) };
  }

  /** A server needs only v, so the suite can play one without knowing the client's x. */
  async function registered(user: Login): Promise<Account> {
    const made = await register(library, user);
    if (forced === "s" && credentials(made).s !== credentials(user).s) {
      throw new Skip("feature", "It draws its own salts and its x is not known, so the suite cannot choose a salt.");
    }
    return { ...made, values: { ...user.values, ...made.values }, widths: dialect.widths };
  }

  const needsRegister = side.name === "client" && !dialect.formulas.x;
  return drawUntil(
    library,
    async () => {
      const user = withHashedName(dialect, newUser(library, wish.text));
      if (!suits(wish, [user], forced === "s" || forced === "H(I)")) return undefined;
      const made = needsRegister ? await registered(user) : computed(user);
      if (!made || (wish.negativeBase !== undefined && !leavesRoom(dialect, made))) return undefined;
      const account = { ...made, ...withElement(dialect, made, "v", made.v) };
      return suits(wish, [account], forced !== undefined) ? account : undefined;
    },
    needsRegister ? MOST_REGISTRATIONS : undefined,
  );
}
