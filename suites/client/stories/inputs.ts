import type { Fields } from "../device.js";
import type { Holdings } from "../model/holdings.js";
import type { Input, ModelledOp } from "../model/ops.js";
import { makeNote } from "../site-data.js";
import { flipped } from "../tricks.js";
import type { Accounts } from "./accounts.js";
import { siteOrigin, typed } from "./cast.js";
import type { AccountName, Deed } from "./steps.js";

const NO_ADDRESS = { address: "a@x.example <b@keywrap.test>", forbiddenBy: "TEXT-7" };
const NO_ORIGIN = { origin: "https://Site.example/", forbiddenBy: "ORIGIN-1" };

/** Looks up what a deed names. */
export async function inputOf(
  deed: Deed & { account: AccountName },
  accounts: Accounts,
  held: Holdings,
  from?: string,
): Promise<Input> {
  const {
    cast,
    world,
    context: { random, setup },
  } = accounts;
  const { op, account, isSpoiled, recovery = false, category = "secure" } = deed;
  const owned = await accounts.get(account);
  const [accountId, origin] = [cast.accountId(account), siteOrigin(deed.site)];
  const address = cast.address(deed.address ?? account.toLowerCase());
  const noSecret =
    setup.kdf === "external"
      ? { secret: { C: "00" }, forbiddenBy: "KDF-5" }
      : { secret: { password: "" }, forbiddenBy: "TEXT-5" };
  const secret =
    op === "login" && !deed.password && owned
      ? owned.secret
      : cast.secret(deed.password ?? cast.numberAfter(owned?.secret));
  const codeOf = (code?: string) => (isSpoiled || !code ? random.hex(16) : code);
  switch (op) {
    case "login":
      return { accountId, secret, ...(isSpoiled && noSecret) };
    case "create":
    case "stageReset":
      return { accountId, address, secret, ...(isSpoiled && noSecret) };
    case "changePassword":
      return { secret, ...(isSpoiled && noSecret) };
    case "commitReset":
      return { code: codeOf(world.stagings.get(held.staged.at(-1) ?? "")?.code) };
    case "verifyAddress":
      return { address, code: codeOf(world.honest.code("verify", address)) };
    case "addAddress":
    case "markAddress":
      return { address, recovery, ...(isSpoiled && NO_ADDRESS) };
    case "removeAddress":
      return { address, ...(isSpoiled && NO_ADDRESS) };
    case "assert":
      return { address, origin, ...(isSpoiled && NO_ORIGIN) };
    case "encrypt":
      return { address, origin, category, data: random.hex(8), ...(isSpoiled && NO_ORIGIN) };
    case "decrypt": {
      const keys = owned?.keys ?? { SUK: random.hex(32), RUK: random.hex(32) };
      const { ciphertext } = (await makeNote(random, keys, { category, email: address, origin: from ?? origin }))
        .stored;
      const move = from && deed.move ? { from, consent: deed.move.consent } : undefined;
      return {
        address,
        origin,
        category,
        move,
        ciphertext,
        ...(isSpoiled && { ciphertext: flipped(ciphertext, -1), forbiddenBy: "DATA-2" }),
      };
    }
    default:
      return {};
  }
}

/** The op's request, as a user would type it. */
export function fieldsOf(op: ModelledOp, input: Input): Fields<ModelledOp> {
  const { accountId, address, secret, move, forbiddenBy: _, ...others } = input;
  const isForSite = op === "encrypt" || op === "decrypt" || op === "assert";
  return {
    ...(accountId && { accountId: typed(accountId) }),
    ...(address && { [isForSite ? "email" : "address"]: typed(address) }),
    ...secret,
    ...others,
    ...(move && { movedFrom: move.from, consent: move.consent }),
  };
}
