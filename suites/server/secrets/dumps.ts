import { fromHex } from "../../../src/crypto/bytes.js";
import { CouldNotRun } from "../../../src/harness/outcomes.js";
import { findEncoded } from "../../../src/harness/search/encodings.js";
import type { Account } from "../driver/account.js";
import type { Server } from "../driver/server.js";
import type { Ledger, SecretKind } from "./ledger.js";
import { holdsExponent } from "./new-values.js";

/** A search that finds nothing means something only in a dump that shows this account. */
export async function dumpWith(account: Account): Promise<Buffer> {
  const dump = await account.server.needHook("dump")();
  const signs = [account.accountId, fromHex(account.RUK), fromHex(account.password.credentials.WSUK)];
  if (signs.some((sign) => findEncoded(dump, sign))) return dump;
  throw new CouldNotRun(
    "The dump shows nothing of an account that was just made. --dump has to print the live database, uncompressed.",
  );
}

/** Searches a dump at each moment of a tour. */
export class DumpSearch {
  /** The first leak of each kind, as a sentence. */
  readonly found = new Map<SecretKind, string>();

  private constructor(
    readonly witness: Account,
    readonly ledger: Ledger,
    private before: Buffer,
  ) {}

  static async begin(server: Server, ledger: Ledger): Promise<DumpSearch> {
    server.needHook("dump");
    const witness = await server.newAccount();
    return new DumpSearch(witness, ledger, await dumpWith(witness));
  }

  async look(moment: string): Promise<this> {
    const { found, ledger } = this;
    const dump = await dumpWith(this.witness);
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
