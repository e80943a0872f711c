import type { Place, UserKeys } from "../../driver/belongings.js";
import type { Fields } from "../../driver/device.js";
import { makeNote } from "../../driver/site-data.js";
import { flipped } from "../../driver/tricks.js";
import type { Holdings } from "../expected/holdings.js";
import { type Input, MALFORMED_CODE, type ModelledOp } from "../expected/ops.js";
import type { Accounts } from "./accounts.js";
import { siteOrigin, typed } from "./cast.js";
import type { AccountName, Deed } from "./steps.js";

const BAD = {
  accountId: { accountId: "zo\u00eb\u0007b", forbiddenBy: "TEXT-4" },
  address: { address: "a@x.example <b@keywrap.test>", forbiddenBy: "TEXT-7" },
  email: { address: "a\u0007b@keywrap.test", forbiddenBy: "TEXT-4" },
  code: { code: MALFORMED_CODE },
  origin: { origin: "https://Site.example/", forbiddenBy: "ORIGIN-1" },
  password: { secret: { password: "Forbidden/3e1f9c7a\u0007" }, forbiddenBy: "TEXT-6" },
  C: { secret: { C: "00" }, forbiddenBy: "KDF-5" },
} as const satisfies Record<string, Input>;

/** What to put in place of one field of a good input. A code is spoiled where it is looked up. */
function spoiling({ op, badField }: Deed, { secret, ciphertext, origin, address, code }: Input): Input {
  if (badField) return badField === "address" && origin ? BAD.email : BAD[badField];
  if (secret) return "C" in secret ? BAD.C : BAD.password;
  if (op === "decrypt") return { ciphertext: flipped(ciphertext ?? "", -1), forbiddenBy: "DATA-2" };
  if (origin) return BAD.origin;
  return address && !code ? BAD.address : {};
}

type NamedDeed = Deed & { readonly account: AccountName };

/** Looks up what the deeds of one story name. */
export class Inputs {
  /** The data of each `decrypt`, and the place that it was made for. */
  readonly #notes: { readonly ciphertext: string; readonly place: string }[] = [];

  constructor(readonly accounts: Accounts) {}

  async of(deed: NamedDeed, held: Holdings, oldOrigin?: string): Promise<Input> {
    const input = await this.#good(deed, held, oldOrigin);
    return { ...input, ...(deed.isSpoiled && spoiling(deed, input)) };
  }

  async #good(deed: NamedDeed, held: Holdings, oldOrigin?: string): Promise<Input> {
    const { cast, world, context } = this.accounts;
    const { op, account, isSpoiled, recovery = false, category = "secure" } = deed;
    const owned = await this.accounts.get(account);
    const [accountId, origin] = [cast.accountId(account), siteOrigin(deed.site)];
    const address = cast.address(deed.address ?? account.toLowerCase());
    const secret =
      op === "login" && !deed.password && owned
        ? owned.secret
        : cast.secret(deed.password ?? cast.numberAfter(owned?.secret));
    const codeOf = (code?: string) => (isSpoiled || !code ? context.random.hex(16) : code);
    switch (op) {
      case "login":
        return { accountId, secret };
      case "create":
      case "stageReset":
        return { accountId, address, secret };
      case "changePassword":
        return { secret };
      case "commitReset":
        return { code: codeOf(world.stagings.get(held.staged.at(-1) ?? "")?.code) };
      case "verifyAddress":
        return { address, code: codeOf(world.honest.code("verify", address)) };
      case "addAddress":
      case "markAddress":
        return { address, recovery };
      case "removeAddress":
        return { address };
      case "assert":
        return { address, origin };
      case "encrypt":
        return { address, origin, category, data: context.random.hex(8) };
      case "decrypt": {
        const move = oldOrigin && deed.move ? { from: oldOrigin, consent: deed.move.consent } : undefined;
        const data = await this.#data({ category, email: address, origin: oldOrigin ?? origin }, owned?.keys, deed);
        return { address, origin, category, move, ...data };
      }
      default:
        return {};
    }
  }

  async #data(place: Place, keys: UserKeys | undefined, { rereads = 0 }: Deed): Promise<Input> {
    const { random } = this.accounts.context;
    const name = JSON.stringify(place);
    const note = this.#notes[rereads - 1] ?? {
      ciphertext: (await makeNote(random, keys ?? { SUK: random.hex(32), RUK: random.hex(32) }, place)).stored
        .ciphertext,
      place: name,
    };
    this.#notes.push(note);
    return { ciphertext: note.ciphertext, ...(note.place !== name && { forbiddenBy: "DOMAIN-2" }) };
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
