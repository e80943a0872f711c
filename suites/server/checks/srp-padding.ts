import { setImmediate as nextTurn } from "node:timers/promises";
import { concat, fromInteger } from "../../../src/crypto/bytes.js";
import {
  clientPublic,
  EPHEMERAL_BYTES,
  g,
  N,
  PAD,
  SRP_METHODS,
  type SrpMethod,
  scrambler,
} from "../../../src/crypto/srp.js";
import type { Handshake } from "../driver/handshake.js";
import { type Password, X_BYTES } from "../driver/password.js";
import { notSeenNote, sample } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { diagnose, type Mistake, paddingMistakes } from "../driver/srp-mistakes.js";

type Attempt = { handshake: Handshake; a: bigint; note?: string };
type BytesOf = (handshake: Handshake, password: Password, a: bigint, A: bigint) => Uint8Array;

/** Steps through exponents from a random one, each power a doubling of the last, until one gives a leading zero. */
async function search(first: bigint, bytesFor: (exponent: bigint, power: bigint) => Uint8Array): Promise<bigint> {
  for (let exponent = first, power = clientPublic(first); ; exponent++, power = (power * g) % N) {
    if (bytesFor(exponent, power)[0] === 0) return exponent;
    // Other checks have time-outs running.
    if (exponent % 16n === 0n) await nextTurn();
  }
}

/** The suite knows B before it chooses a, so it can force all that depends on a. */
const FORCED_BY_A: Record<string, BytesOf> = {
  A: (_handshake, _password, _a, A) => PAD(A),
  u: ({ B }, _password, _a, A) => fromInteger(scrambler({ A, B }), 32),
  S: (handshake, ...rest) => PAD(handshake.prove(...rest).S),
  K: (handshake, ...rest) => handshake.prove(...rest).K,
  M1: (handshake, ...rest) => handshake.prove(...rest).M1,
  M2: (handshake, ...rest) => handshake.prove(...rest).M2,
};

const IDS: Record<string, string> = { s: "salt", v: "verifier" };

const mistakesIn = (value: string): Mistake[] =>
  value === "s" || value === "A" || value === "B" || value === "S" || value === "K" ? paddingMistakes(value) : [];

async function passwordFor(server: Server, method: SrpMethod, value: string): Promise<Password> {
  const { random } = server;
  if (value === "s") return server.newPassword({ method, s: concat(new Uint8Array(1), random.bytes(31)) });
  const x = value === "v" ? await search(random.integer(X_BYTES), (_x, v) => PAD(v)) : undefined;
  return server.newPassword({ method, x });
}

async function attemptFor(account: Account, method: SrpMethod, value: string): Promise<Attempt | undefined> {
  const first = account.server.random.integer(EPHEMERAL_BYTES);
  if (value === "B") {
    const drawn = await sample(() =>
      account.startHandshake(method).then((each) => (PAD(each.B)[0] === 0 ? each : undefined)),
    );
    return drawn && { handshake: drawn.found, a: first, note: `Met after ${drawn.draws} starts.` };
  }
  const handshake = await account.startHandshake(method);
  const pick = FORCED_BY_A[value];
  return { handshake, a: pick ? await search(first, (a, A) => pick(handshake, account.password, a, A)) : first };
}

async function logInWithLeadingZero(server: Server, method: SrpMethod, value: string): Promise<string | undefined> {
  const what = `a correct proof when ${value} began with a zero byte`;
  // The fault that is sought spoils one ordinary login in 256 too, which should not cost the verdict.
  const account = await server.newAccount({ method }).catch(() => server.newAccount({ method }));
  if (value === "s" || value === "v") await account.change(await passwordFor(server, method, value));
  const attempt = await attemptFor(account, method, value);
  if (!attempt) return notSeenNote("values of B");
  const { handshake, a, note } = attempt;
  const proof = handshake.prove(account.password, a);
  const reply = await handshake.finish(proof);
  const diagnosis =
    reply.status === 401
      ? await diagnose(mistakesIn(value), account.password, () => attemptFor(account, method, value))
      : undefined;
  const login = await handshake.accept(reply, proof, what, { diagnosis });
  await account.expectKeys(login, `in a login whose ${value} began with a zero byte`);
  return note;
}

export const paddingChecks = ["s", "v", "B", ...Object.keys(FORCED_BY_A)].map((value) =>
  check(
    `server/srp/leading-zero-in-${IDS[value] ?? value.toLowerCase()}`,
    { covers: ["SRP-4"], hint: `Keep ${value} at its full width: a big integer drops leading zeros.` },
    async (server) => {
      server.needSrp();
      const notes = [];
      for (const method of SRP_METHODS.filter((each) => server.methods.includes(each))) {
        notes.push(await logInWithLeadingZero(server, method, value));
      }
      return notes.filter(Boolean).join(" ");
    },
  ),
);
