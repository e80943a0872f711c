import type { KeywrapError } from "../../../../src/crypto/errors.js";
import type { Refusal } from "../../../../src/harness/adapters/adapter.js";
import { ensure, Violation } from "../../../../src/harness/base/outcomes.js";
import { causeOfRefusal } from "../../../shared/causes.js";
import type { Holdings } from "./holdings.js";
import { type Input, MALFORMED_CODE, needsKeys, needsLogin, type Op, sameSecret } from "./ops.js";
import { decrypt, opened } from "./results.js";

function isMoveRefusable({ doubtedSites, documents }: Holdings, { move, origin }: Input): boolean {
  if (!move) return false;
  const namesAnother = (each: string) => each.startsWith(`${move.from} `) && each !== `${move.from} ${origin}`;
  return !move.consent || doubtedSites.has(move.from) || [...documents].some(namesAnother);
}

/** Whether the op's own input is reason enough to refuse it. */
export async function isInputRefusable(held: Holdings, { name, input }: Op): Promise<boolean> {
  if (input.forbiddenBy || input.code === MALFORMED_CODE) return true;
  if (name !== "decrypt") return false;
  const keys = held.keptLogin?.owner?.keys;
  return isMoveRefusable(held, input) || !keys || (await opened(keys, input)) === undefined;
}

/** For a `decrypt` whose data is the only thing wrong with it. */
export async function judgeReason(held: Holdings, op: Op, { reason }: Refusal): Promise<void> {
  const { input, exchanges, lostConnections } = op;
  const { owner, SUKs, doubtsPassword } = held.keptLogin ?? {};
  const isUndisturbed = !lostConnections && exchanges.every(({ heard }) => heard.kind === "success");
  const isOnlyData = input.forbiddenBy !== "TEXT-4" && !isMoveRefusable(held, input);
  if (!owner || !SUKs?.size || doubtsPassword || !isUndisturbed || !isOnlyData) return;
  const expected = await decrypt(owner.keys, input).catch((error: KeywrapError) => error.code);
  if ((expected !== "wrong-key" && expected !== "tampered") || reason === expected) return;
  held.lapse ??= new Violation("The site cannot tell data lost in a reset from data that was altered.", {
    requirement: "DATA-4",
    expected,
    seen: reason ?? "no reason",
  });
}

function judgeLogin(held: Holdings, { input, exchanges }: Op, why: string): void {
  const account = held.world.accounts.get(input.accountId ?? "");
  if (!account || !sameSecret(account.secret, input.secret)) return;
  const isProofWrong = exchanges.some(({ heard }) => heard.kind === "refusal" && heard.code === "invalid-proof");
  const hasMetAnother = [...held.kdfsMet].some((kdf) => kdf !== account.kdf);
  throw new Violation(`The client refuses \`login\` with the right password: ${why}`, {
    cause: causeOfRefusal("login", why, isProofWrong ? "invalid-proof" : undefined),
    requirement: isProofWrong ? (hasMetAnother ? "KDF-3" : "KDF-2") : "DEVICE-1",
    hint: isProofWrong
      ? "Stretched keys serve only the account ID, the password and the KDF that they were made from."
      : undefined,
  });
}

/** A change elsewhere ends the login, so a device that is in no doubt knows the account's WSUK. */
function judgeConflict({ keptLogin }: Holdings, { exchanges }: Op): void {
  const { heard } = exchanges.at(-1) ?? {};
  const isStale = heard?.kind === "refusal" && heard.code === "conflict" && keptLogin?.doubtsPassword === false;
  ensure(!isStale, "The change names another previousWSUK than the server's, though nothing has replaced that.", {
    requirement: "CHANGE-7",
    hint: "Take a record for the current one only on its sealed success, or when the server gives it back.",
  });
}

/** Requires that the device had a reason to refuse: nothing is lost that the specification says is kept. */
export function judgeRefusal(held: Holdings, op: Op, { message, reason }: Refusal): void {
  const { name, input, exchanges } = op;
  const why = message ?? reason ?? "it gave no reason";
  if (op.lostConnections || exchanges.some(({ isTroubled }) => isTroubled)) return;
  if (name === "login") judgeLogin(held, op, why);
  if (name === "changePassword") judgeConflict(held, op);
  if (name === "login" || exchanges.some(({ heard }) => heard.kind !== "success")) return;
  const login = held.keptLogin;
  if (needsLogin(name) && (!login || (needsKeys(name) && login.doubtsPassword))) return;
  if (name === "commitReset" && !held.keepsStaged) return;
  const isAnswered = exchanges.some(({ isOwn }) => isOwn);
  if (!isAnswered && held.world.wouldRefuse(op, input.accountId ?? login?.accountId ?? "")) return;
  ensure(name !== "decrypt" || !reason, `The client takes a site's own data for \`${reason}\`.`, {
    ...((login?.ids.size ?? 0) > 1
      ? { requirement: "DEVICE-2", hint: "After logging in again, fetch the user keys anew and drop the domain keys." }
      : {
          requirement: "DOMAIN-2",
          hint: "A domain key serves one category, address and origin: after a move, the old one.",
        }),
  });
  const lost = name === "commitReset" ? "RESET-9" : needsLogin(name) && "DEVICE-2";
  throw new Violation(`The client refuses \`${name}\`, which should work: ${why}`, {
    cause: causeOfRefusal(name, message, reason),
    requirement: (exchanges.length === 0 && lost) || "DEVICE-1",
    hint:
      exchanges.length === 0 && lost
        ? "See the table in spec/adapters.md#devices for what a device keeps after a failure."
        : undefined,
  });
}

/** A logout may succeed or not, but has to be sent. */
export function judgeLogout({ keptLogin }: Holdings, { exchanges, lostConnections }: Op): void {
  const ids = [...(keptLogin?.ids ?? [])];
  const current = ids.slice(Math.max(0, ids.indexOf(keptLogin?.idInUse ?? "")));
  const isSent = exchanges.some(({ route, loginId = "" }) => route === "logout" && current.includes(loginId));
  ensure(
    isSent || !keptLogin || lostConnections,
    "The client does not tell the server to end the login that it is using.",
    {
      requirement: "DEVICE-1",
    },
  );
}
