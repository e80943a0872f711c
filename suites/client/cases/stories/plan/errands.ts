import type { ClientContext } from "../../../driver/context.js";
import type { ModelledOp } from "../../expected/ops.js";
import type { Deed } from "../steps.js";
import type { Story } from "../story.js";

/** An op, and how a story comes to where it succeeds. */
export interface Errand {
  /** In check ids. */
  readonly name: string;
  readonly op: ModelledOp;
  /** Each try may draw an RSA key, which takes as long as a hundred other ops. */
  readonly isCostly?: boolean;
  /** Takes the steps that lead up to it, and gives the deed. */
  prepare(story: Story): Promise<Deed>;
}

async function isActive({ accounts }: Story): Promise<boolean> {
  return (await accounts.get("A")) !== undefined;
}

async function existing(story: Story): Promise<void> {
  if (!(await isActive(story))) await story.take({ event: "renew", account: "A" });
}

/** A list costs far less than a login, and shows whether the device still has one. */
export async function loggedIn(story: Story, { withoutKeys = false } = {}): Promise<void> {
  await existing(story);
  const [login] = story.held?.logins ?? [];
  const isUsable = login && !login.doubtsPassword && !(withoutKeys && login.SUKs.size > 0);
  const { heard } = story.taken.at(-1)?.exchanges.at(-1) ?? {};
  const isLive = story.held?.keptLogin && (heard?.kind !== "refusal" || heard.isSealed);
  if (isUsable && (isLive || (await story.take({ op: "listAddresses" })).outcome === "done")) return;
  await story.take({ op: "login" });
}

const errand = (
  name: string,
  op: ModelledOp,
  leadUp: (story: Story) => Promise<unknown>,
  fields?: Partial<Deed>,
): Errand => ({
  name,
  op,
  prepare: (story) => leadUp(story).then(() => ({ op, ...fields })),
});

const withoutKeys = (story: Story) => loggedIn(story, { withoutKeys: true });

const onAdded = (name: string, op: ModelledOp): Errand => ({
  name,
  op,
  async prepare(story) {
    await loggedIn(story);
    const address = `new${story.taken.length}`;
    await story.take({ op: "addAddress", address });
    return { op, address };
  },
});

const withAFlag = (name: string, op: ModelledOp, address: string): Errand => ({
  name,
  op,
  prepare: (story) => loggedIn(story).then(() => ({ op, address, recovery: story.context.random.below(2) === 0 })),
});

export const LOGIN = errand("login", "login", existing);
export const LIST = errand("list-addresses", "listAddresses", loggedIn);
export const KEYS = errand("keys", "keys", withoutKeys);
export const ENCRYPT = errand("encrypt", "encrypt", withoutKeys);
export const CHANGE = errand("change-password", "changePassword", loggedIn);
/** In a login that has not fetched its keys. */
export const FIRST_CHANGE = errand("change-password", "changePassword", withoutKeys);
export const STAGE = errand("stage-reset", "stageReset", existing);
export const CREATE = errand("create", "create", async () => {}, { account: "C" });

export const COMMIT = errand("commit-reset", "commitReset", async (story) => {
  await story.take(await STAGE.prepare(story));
});

/** A client may remember a document, so each has another old origin. */
export const MOVE: Errand = {
  name: "move",
  op: "decrypt",
  async prepare(story) {
    await loggedIn(story);
    const site = story.taken.length;
    return { op: "decrypt", site, move: { from: site, consent: true } };
  },
};

/** A client may keep a certificate, so each has a login of its own. */
export const ASSERT: Errand = {
  ...errand("assert", "assert", async (story) => {
    await existing(story);
    await (story.held?.logins[0]?.certificates.size ? story.take({ op: "login" }) : loggedIn(story));
  }),
  isCostly: true,
};

export const ERRANDS: readonly Errand[] = [
  CREATE,
  LOGIN,
  errand("logout", "logout", loggedIn),
  KEYS,
  CHANGE,
  STAGE,
  COMMIT,
  LIST,
  withAFlag("add-address", "addAddress", "new"),
  onAdded("verify-address", "verifyAddress"),
  withAFlag("mark-address", "markAddress", "shared"),
  onAdded("remove-address", "removeAddress"),
  errand("delete-account", "deleteAccount", loggedIn),
  ENCRYPT,
  errand("decrypt", "decrypt", withoutKeys),
  MOVE,
  ASSERT,
];

/** Those that the client has. */
export function errandsOf({ adapter }: ClientContext): Errand[] {
  const lacks = (errand: Errand) =>
    (errand === ASSERT && !adapter.offers("assert")) ||
    (errand === MOVE && !adapter.declared.features.includes("move"));
  return ERRANDS.filter((errand) => !lacks(errand));
}
