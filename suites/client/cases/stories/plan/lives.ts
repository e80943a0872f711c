import type { SeededRandom } from "../../../../../src/harness/base/seeded-random.js";
import type { ModelledOp } from "../../expected/ops.js";
import { PASSWORDS } from "../cast.js";
import { HOSTILE } from "../hostile.js";
import { MISHAPS } from "../mishaps.js";
import type { AccountName, Deed, Step } from "../steps.js";
import type { Story } from "../story.js";
import type { Turn } from "../twists.js";

/** How often each is drawn, against the others. */
const WEIGHTS: Readonly<Record<ModelledOp, number>> = {
  create: 2,
  login: 5,
  logout: 2,
  keys: 5,
  changePassword: 6,
  stageReset: 4,
  commitReset: 2,
  listAddresses: 3,
  addAddress: 3,
  verifyAddress: 2,
  markAddress: 2,
  removeAddress: 2,
  deleteAccount: 1,
  encrypt: 6,
  decrypt: 7,
  assert: 1,
};

/** An assertion may draw an RSA key. */
const LIVES_PER_ASSERTING_ONE = 4;

/** Those that can be spoiled beside the op's usual one. */
const OTHER_FIELDS: Partial<Record<ModelledOp, Deed["badField"][]>> = {
  create: ["accountId", "address"],
  login: ["accountId"],
  stageReset: ["accountId", "address"],
  commitReset: ["code"],
  verifyAddress: ["address", "code"],
  encrypt: ["address"],
  decrypt: ["address"],
  assert: ["address"],
};

const ADDRESSES = ["shared", "new", "other", undefined];

class Author {
  readonly #ops: ModelledOp[];

  constructor(
    readonly story: Story,
    readonly random: SeededRandom,
    asserts: boolean,
  ) {
    const offered = Object.entries({ ...WEIGHTS, ...(!asserts && { assert: 0 }) }).filter(([op]) =>
      story.context.adapter.offers(op as ModelledOp),
    );
    this.#ops = offered.flatMap(([op, weight]) => Array(weight).fill(op));
  }

  async next(): Promise<Step> {
    const { random, story } = this;
    const account = random.pick<AccountName>(["A", "A", "B", "B", "C"]);
    const exists = Boolean(await story.accounts.get(account));
    if (this.#oneIn(14)) {
      const event = exists ? random.pick(["change", "reset", "renew", "logout"] as const) : "renew";
      return { event, account, password: this.#oneIn(2) ? this.#password() : undefined };
    }
    const op = this.#op();
    // A decoy names a costly KDF.
    if (op === "login" && !exists) return { op: "create", account };
    const deed = { op, ...this.#fields(op, account) };
    const badField = random.pick([undefined, ...(OTHER_FIELDS[op] ?? [])]);
    return { ...deed, isSpoiled: this.#oneIn(12), badField, onSecondDevice: this.#oneIn(10), meets: this.#turns() };
  }

  #op(): ModelledOp {
    const { held } = this.story;
    if (held?.keepsStaged && !this.#oneIn(4)) return "commitReset";
    const hasLogin = held?.keptLogin || (held?.logins.length && this.story.taken.at(-1)?.exchanges.length);
    return hasLogin || this.#oneIn(3) ? this.random.pick(this.#ops) : "login";
  }

  #fields(op: ModelledOp, account: AccountName): Omit<Deed, "op"> {
    const { random } = this;
    const address = random.pick(ADDRESSES);
    const place = {
      address,
      site: 1 + random.below(2),
      category: random.pick(["secure", "secure", "recoverable"] as const),
    };
    switch (op) {
      case "login":
        return { account, password: this.#oneIn(6) ? this.#password() : undefined };
      case "create":
        return { account, password: this.#password() };
      case "stageReset":
        return { account, password: this.#password(), address: this.#oneIn(3) ? address : undefined };
      case "changePassword":
        return { password: this.#password() };
      case "addAddress":
      case "markAddress":
        return { address, recovery: this.#oneIn(2) };
      case "verifyAddress":
      case "removeAddress":
        return { address };
      case "assert":
        return { address, site: place.site };
      case "encrypt":
        return place;
      case "decrypt": {
        const moves = this.story.context.adapter.declared.features.includes("move") && this.#oneIn(2);
        const nowNames = this.#oneIn(4) ? 1 + random.below(2) : undefined;
        const move = moves ? { from: 1 + random.below(2), consent: this.#oneIn(2), nowNames } : undefined;
        const rereads = this.#oneIn(3) ? 1 + random.below(4) : undefined;
        return { ...place, move, rereads, account: this.#oneIn(4) ? account : undefined };
      }
      default:
        return {};
    }
  }

  /** Each waits for a request to which it applies, and many never get one. */
  #turns(): Turn[] {
    const count = this.random.pick([0, 0, 0, 0, 1, 1, 2, 3]);
    const common = MISHAPS.filter((twist) => twist.appliesTo("keys", this.story.context.setup));
    return Array.from({ length: count }, () => ({
      twist: this.random.pick(this.random.pick([common, common, MISHAPS, HOSTILE])),
    }));
  }

  #password(): number {
    return 1 + this.random.below(PASSWORDS);
  }

  #oneIn(times: number): boolean {
    return this.random.below(times) === 0;
  }
}

/** A life that is left to chance, and leans to the steps that can succeed. */
export async function liveAtRandom(story: Story, random: SeededRandom, length: number): Promise<void> {
  const author = new Author(story, random, random.below(LIVES_PER_ASSERTING_ONE) === 0);
  for (let step = 0; step < length; step++) await story.take(await author.next());
}
