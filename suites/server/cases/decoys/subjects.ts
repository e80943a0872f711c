import { setUp } from "../../../../src/harness/base/outcomes.js";
import { freshAddress, freshName } from "../../../../src/harness/mail/mailbox.js";
import type { Method } from "../../../../src/protocol/routes.js";
import type { AccountOptions } from "../../driver/account.js";
import type { Account, Server } from "../../driver/server.js";

/** What a stranger's request names. A login uses the ID alone. */
export interface Subject {
  readonly accountId: string;
  readonly address: string;
}

/** One way to be a subject: the real thing, or one of those that get a decoy. */
export interface Kind {
  readonly name: string;
  /** Other kinds take its way through nearly any server, so the long runs leave it out at depth 1. */
  readonly minor?: boolean;
  /** `method` is that of the real twin's record. */
  make(server: Server, method: Method): Promise<Subject>;
}

export const forLongRuns = ({ depth }: Server, kinds: readonly Kind[]): Kind[] =>
  kinds.filter(({ minor }) => depth > 1 || !minor);

const subjectOf = ({ accountId, address }: Subject): Subject => ({ accountId, address });
const through = ({ accountId }: Account, { address }: { address: string }): Subject => ({ accountId, address });

export const REAL: Kind = {
  name: "a real account",
  make: (server, method) => server.newAccount({ method }).then(subjectOf),
};

export const REAL_USERNAME: Kind = {
  name: "a real account with a username",
  make: (server, method) => server.newAccount({ method, accountId: freshName() }).then(subjectOf),
};

export const UNKNOWN_ADDRESS: Kind = {
  name: "an unknown address as ID",
  async make() {
    const address = freshAddress();
    return { accountId: address, address };
  },
};

/** A record with a KDF that no decoy names, if the server offers one. */
export function unusualRecord(server: Server, method: Method): AccountOptions {
  return { method, kdf: (["strong", "test", "external"] as const).find((kdf) => server.discovery.kdfs.includes(kdf)) };
}

export const deleteAccount = ({ login }: Account): Promise<unknown> =>
  setUp("delete an account", () => login.call("deleteAccount", {}));

export const DELETED: Kind = {
  name: "a deleted account",
  async make(server, method) {
    const account = await server.newAccount({ ...unusualRecord(server, method), accountId: freshName() });
    await deleteAccount(account);
    return subjectOf(account);
  },
};

const UNKNOWN_IDS: readonly Kind[] = [
  UNKNOWN_ADDRESS,
  { name: "an unknown username", minor: true, make: async () => ({ accountId: freshName(), address: freshAddress() }) },
  DELETED,
];

/** A method that needs the other kind of record, if the server offers one. */
export const methodOfOtherRecord = (server: Server, method: Method): Method | undefined =>
  server.methods.find((other) => (other === "token") !== (method === "token"));

export function loginDecoys(server: Server, method: Method): Kind[] {
  const addressOfUsername: Kind = {
    name: "an ID that is only an address of an account",
    minor: true,
    async make(server) {
      const { address } = await server.newAccount({ ...unusualRecord(server, method), accountId: freshName() });
      return { accountId: address, address };
    },
  };
  const withRecordFor = (other: Method): Kind => ({
    name: `an account with ${other === "token" ? "a token" : "an srp"} record`,
    make: (server) => server.newAccount(unusualRecord(server, other)).then(subjectOf),
  });
  const other = methodOfOtherRecord(server, method);
  return [...UNKNOWN_IDS, addressOfUsername, ...(other ? [withRecordFor(other)] : [])];
}

const wrongAddress = (name: string, find: (account: Account) => Promise<{ address: string }>): Kind => ({
  name,
  async make(server, method) {
    const account = await server.newAccount({ method });
    return through(account, await find(account));
  },
});

/** The cases of RESET-2. */
export const STAGING_DECOYS: readonly Kind[] = [
  ...UNKNOWN_IDS,
  {
    name: "a pending account",
    make: async (server, method) => subjectOf((await server.pendingAccount({ method })).account),
  },
  wrongAddress("an unverified address", async (account) => (await account.addUnverified()).mailbox),
  wrongAddress("an address that is not marked for recovery", (account) => account.addVerified(false)),
  wrongAddress("a removed address", async (account) => {
    const { address } = await account.addVerified();
    await setUp("remove an address", () => account.login.call("removeAddress", { address }));
    return { address };
  }),
  wrongAddress("another account's address", ({ server }) => server.newAccount()),
  wrongAddress("an address that the account lacks", async () => ({ address: freshAddress() })),
];
