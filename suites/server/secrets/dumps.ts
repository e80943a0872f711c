import { fromHex } from "../../../src/crypto/bytes.js";
import { findEncoded } from "../../../src/harness/encodings.js";
import { CouldNotRun, ensure } from "../../../src/harness/outcomes.js";
import type { ServerTarget } from "../../../src/harness/server-target.js";
import type { Account } from "../driver/account.js";
import type { Server } from "../driver/server.js";
import { Ledger, type SecretKind } from "./ledger.js";
import { holdsExponent } from "./new-values.js";
import { tourSecrets } from "./secret-tour.js";

/** A search that finds nothing means something only in a dump that shows this account. */
export async function dumpWith(account: Account): Promise<Buffer> {
  const dump = await account.server.needHook("dump")();
  const signs = [account.accountId, fromHex(account.RUK), fromHex(account.password.credentials.WSUK)];
  if (signs.some((sign) => findEncoded(dump, sign))) return dump;
  throw new CouldNotRun(
    "The dump shows nothing of an account that was just made. --dump has to print the live database, uncompressed.",
  );
}

/** The first leak of each kind, as a sentence. */
async function searchDumps(server: Server): Promise<Map<SecretKind, string>> {
  const found = new Map<SecretKind, string>();
  const ledger = new Ledger();
  const witness = await server.newAccount();
  let before = await dumpWith(witness);
  await tourSecrets(server, ledger, async (moment, isLast) => {
    const dump = await dumpWith(witness);
    if (isLast) ledger.addMailedCodes(server);
    for (const { kind, name, encoding } of await ledger.leaksIn(dump, ({ kind }) => kind !== "stored")) {
      if (!found.has(kind)) found.set(kind, `The dump holds ${name}, as ${encoding}. It was found ${moment}.`);
    }
    if (!found.has("handshake") && (await holdsExponent(before, dump, ledger.powersOfB))) {
      found.set("handshake", `The dump holds b, with which anyone finishes an open handshake. It was found ${moment}.`);
    }
    before = dump;
  });
  return found;
}

/** Dumps and a restart are slow, so the checks of one run share a tour. They run alone, and so in turn. */
const searches = new WeakMap<ServerTarget, ReturnType<typeof searchDumps>>();

export async function expectNotInDumps(server: Server, kind: SecretKind): Promise<void> {
  server.needHook("dump");
  const search = searches.get(server.target) ?? searchDumps(server);
  searches.set(server.target, search);
  const leak = (await search).get(kind);
  ensure(!leak, leak ?? "");
}
