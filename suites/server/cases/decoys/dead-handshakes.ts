import type { SrpMethod } from "../../../../src/crypto/srp.js";
import { ensure, setUp } from "../../../../src/harness/base/outcomes.js";
import type { Handshake, Proof } from "../../driver/handshake.js";
import { expectRefusal } from "../../driver/reply.js";
import { repeat } from "../../driver/sampling.js";
import type { Account, Server } from "../../driver/server.js";
import { shuffled } from "./chance.js";
import { type Traits, traitsOf } from "./likeness.js";
import { deleteAccount } from "./subjects.js";

/** Chance repeats a difference the same way round with odds of at most a half, so this often with 1 in 10^12. */
const CONFIRMATIONS = 40;

interface Twin {
  readonly handshake: Handshake;
  readonly right: Proof;
}

/** A way for an account's open handshakes to die. */
export interface Death {
  /** Completes "A handshake that …". */
  readonly how: string;
  readonly isPending?: boolean;
  cause(account: Account, twins: readonly Twin[]): Promise<unknown>;
}

const spoilt = ({ random }: Server, proof: Proof): Proof => ({ ...proof, M1: random.bytes(32) });

export const DEATHS: readonly Death[] = [
  {
    how: "was spent by a login",
    async cause(_, twins) {
      for (const { handshake, right } of twins) await handshake.complete(right);
    },
  },
  {
    how: "was spent by a wrong proof",
    async cause({ server }, twins) {
      for (const { handshake, right } of twins) await handshake.finish(spoilt(server, right));
    },
  },
  { how: "was ended by a change", cause: (account) => account.change() },
  { how: "was ended by a reset", cause: (account) => account.reset() },
  { how: "was ended by a delete", cause: deleteAccount },
  {
    how: "was ended by a delete and a create",
    cause: (account) => deleteAccount(account).then(() => account.create()),
  },
  { how: "was ended by a create that replaced its account", isPending: true, cause: (account) => account.create() },
];

export const EXPIRY: Death = {
  how: "has expired",
  cause: ({ server }) => server.needHook("advanceClock")(server.discovery.lifetimes.handshakeSeconds + 2),
};

/** Finishes one dead twin with the right M1 and the other with a wrong one, and says how the refusals differ. */
async function differences(server: Server, method: SrpMethod, { how, isPending, cause }: Death): Promise<string[]> {
  const account = isPending ? (await server.pendingAccount({ method })).account : await server.newAccount({ method });
  const twins = await setUp(`make a handshake that ${how}`, async () => {
    const handshakes = await repeat(2, () => account.startHandshake(method));
    const made = handshakes.map((handshake) => ({ handshake, right: handshake.prove(account.password) }));
    await cause(account, made);
    return made;
  });
  const rightOne = twins[server.random.below(2)];
  const seen = new Map<boolean, Traits>();
  for (const twin of shuffled(server.random, twins)) {
    const reply = twin.handshake.finish(twin === rightOne ? twin.right : spoilt(server, twin.right));
    const refusal = await expectRefusal(reply, ["invalid-handshake", "invalid-proof"], `a handshake that ${how}`);
    seen.set(twin === rightOne, traitsOf(refusal, account));
  }
  return [...(seen.get(true) ?? [])]
    .map(([trait, right]) => [trait, right, seen.get(false)?.get(trait) ?? "none"])
    .filter(([, right, wrong]) => right !== wrong)
    .map(([trait, right, wrong]) => `the ${trait}: ${right} for the right M1, and ${wrong} for a wrong one`);
}

export async function expectNoGuessJudged(server: Server, method: SrpMethod, death: Death): Promise<void> {
  let lasting = await differences(server, method, death);
  for (let round = 0; round < CONFIRMATIONS && lasting.length > 0; round++) {
    const again = await differences(server, method, death);
    lasting = lasting.filter((difference) => again.includes(difference));
  }
  ensure(lasting.length === 0, `A handshake that ${death.how} still tells a right password from a wrong one.`, {
    expected: "the same refusal for both",
    seen: lasting[0],
    hint: "Refuse a handshake that is dead before M1 is looked at.",
  });
}
