import { fromHex } from "../../../../src/crypto/bytes.js";
import { showsAny, tracelessDump, tracesOfNames } from "../../../../src/harness/search/traces.js";
import type { Account, Server } from "../../driver/server.js";
import type { Ledger, SecretKind } from "./ledger.js";
import { holdsExponent } from "./new-values.js";

/** A search that finds nothing means something only in a dump that shows this account. */
export async function dumpWith(account: Account): Promise<Buffer> {
  const dump = await account.server.needHook("dump")();
  const { WSUK, srp, token } = account.password.credentials;
  const record = [account.RUK, WSUK, srp?.v, srp?.s, token?.hash].flatMap((hex) => (hex ? [fromHex(hex)] : []));
  if (showsAny(dump, [...tracesOfNames([account.accountId, account.address]), ...record])) return dump;
  throw tracelessDump(dump);
}

/** Searches a dump at each moment of a tour. */
export class DumpSearch {
  /** The first leak of each kind, as a sentence. */
  readonly found = new Map<SecretKind, string>();

  private constructor(
    readonly server: Server,
    readonly ledger: Ledger,
    private before: Buffer,
  ) {}

  static async begin(server: Server, ledger: Ledger): Promise<DumpSearch> {
    server.needHook("dump");
    return new DumpSearch(server, ledger, await dumpWith(await server.newAccount()));
  }

  async look(moment: string): Promise<this> {
    const { found, ledger } = this;
    // An account that is younger than the secrets shows that the dump does not lag behind them.
    const dump = await dumpWith(await this.server.newAccount());
    for (const { kind, name, encoding } of await ledger.leaksIn(dump, ({ kind }) => kind !== "stored")) {
      if (!found.has(kind)) found.set(kind, `The dump holds ${name}, as ${encoding}. It was found ${moment}.`);
    }
    if (!found.has("handshake") && (await holdsExponent(this.before, dump, ledger.powersOfB))) {
      found.set("handshake", `The dump holds b, with which anyone finishes an open handshake. It was found ${moment}.`);
    }
    this.before = dump;
    return this;
  }
}
