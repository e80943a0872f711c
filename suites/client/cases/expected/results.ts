import { fromHex, toHex } from "../../../../src/crypto/bytes.js";
import type { Trust } from "../../../../src/crypto/certificate.js";
import { decryptSiteData } from "../../../../src/crypto/site-data.js";
import { ensure, ensureEqual, Violation } from "../../../../src/harness/base/outcomes.js";
import type { AddressList } from "../../../../src/protocol/messages.js";
import { requireAcceptable } from "../../driver/assertions.js";
import type { UserKeys } from "../../driver/belongings.js";
import type { Result } from "../../driver/device.js";
import { domainKey } from "../../driver/site-data.js";
import type { Holdings } from "./holdings.js";
import {
  type Hostile,
  type Input,
  lastHostile,
  type ModelledOp,
  needsLogin,
  type Op,
  OWN_ROUTES,
  sameSecret,
} from "./ops.js";
import { EVERY_TRY } from "./requests.js";

/** Under these keys, for the op's site or the one that it has moved from. */
export function decrypt(keys: UserKeys, input: Input, ciphertext = input.ciphertext ?? ""): Promise<Uint8Array> {
  const { category = "secure", address: email = "", origin = "", move } = input;
  return decryptSiteData(domainKey(keys, { category, email, origin: move?.from ?? origin }), fromHex(ciphertext));
}

export const opened = (...args: Parameters<typeof decrypt>): Promise<string | undefined> =>
  decrypt(...args).then(toHex, () => undefined);

const mayMove = ({ documents, consents }: Holdings, { move, origin }: Input): boolean =>
  !move || [documents, consents].every((known) => known.has(`${move.from} ${origin}`));

const usedHostile = ({ name }: Op, { what, requirement }: Hostile): Violation =>
  new Violation(`\`${name}\` succeeds on ${what}.`, { requirement, hint: EVERY_TRY });

const UNANSWERED: Partial<Record<ModelledOp, string>> = { changePassword: "CHANGE-7", commitReset: "RESET-9" };

function unanswered(op: Op): Violation {
  const hostile = lastHostile(op);
  const { heard } = op.exchanges.at(-1) ?? {};
  if (hostile && heard?.kind !== "refusal") return usedHostile(op, hostile);
  const trustsAnError = heard?.kind === "refusal" && !heard.isSealed && op.exchanges.length > 1;
  return new Violation(`\`${op.name}\` succeeds although no success of the server's has reached the client.`, {
    requirement: trustsAnError ? "CHAN-9" : (UNANSWERED[op.name] ?? "DEVICE-1"),
    hint: "Wait for the server's answer, and report success only on a success: no refusal stands for one.",
  });
}

function wrongKeys({ logins }: Holdings, op: Op): Violation {
  const hostile = lastHostile(op) ?? logins.find(({ spoiledKeys }) => spoiledKeys)?.spoiledKeys;
  if (hostile) return usedHostile(op, hostile);
  const fetched = logins.some(({ SUKs }) => SUKs.size > 0);
  const [requirement, hint] = logins.some(({ wasReset }) => wasReset)
    ? ["RESET-9", "A commit ends the device's login to that account. Drop its keys."]
    : fetched && logins.some(({ doubtsPassword }) => doubtsPassword)
      ? ["CHANGE-7", "Unwrap a WSUK that this login has sent with the keys of that very change."]
      : ["DEVICE-2", "Keep user keys and domain keys with the login, and drop them when it is replaced."];
  return new Violation(`\`${op.name}\` uses a key that is not the one which this login has fetched.`, {
    requirement,
    hint,
  });
}

/** Requires that some key which the device may hold explains the op. */
async function requireHeldKey(held: Holdings, op: Op, explains: (key: string) => Promise<boolean>): Promise<void> {
  for (const { SUKs, RUKs } of held.logins) {
    for (const key of op.input.category === "secure" ? SUKs : RUKs) if (await explains(key)) return;
  }
  throw wrongKeys(held, op);
}

function judgeMove(held: Holdings, op: Op): void {
  if (mayMove(held, op.input)) return;
  const { move, origin } = op.input;
  const hasDocument = held.documents.has(`${move?.from} ${origin}`);
  const hostile = !hasDocument && lastHostile(op, "move");
  if (hostile) throw usedHostile(op, hostile);
  const lacks = hasDocument ? "the user's consent to that move" : "a document of that origin which names the site";
  ensure(false, `A site gets another origin's keys without ${lacks}.`, {
    requirement: hasDocument ? "MOVE-3" : "MOVE-1",
    hint: "A document and a consent serve one pair of origins, and only once they have been given.",
  });
}

const rowsOf = ({ addresses }: Pick<Result<"listAddresses">, "addresses">): string[] =>
  addresses.map(({ address, verified, recovery }) => JSON.stringify([address, verified, recovery])).sort();

function judgeList(op: Op, result: Result<"listAddresses">): void {
  const lists = op.exchanges.flatMap(({ isOwn, heard }) =>
    isOwn && heard.kind === "success" ? [rowsOf(heard.message as AddressList)] : [],
  );
  const seen = rowsOf(result);
  if (lists.some((rows) => String(rows) === String(seen))) return;
  const expected = lists.at(-1) ?? [];
  const only = (rows: string[], others: string[]) =>
    `${rows.length} entries: ${rows.filter((row) => !others.includes(row)).slice(0, 3)}`;
  ensureEqual(only(seen, expected), only(expected, seen), "The client reports another list than the server sent.", {
    requirement: "ADDR-12",
  });
}

function judgeLogin({ logins: [login] }: Holdings, op: Op): void {
  if (!login?.owner) throw unanswered(op);
  ensure(
    sameSecret(login.owner.secret, op.input.secret),
    "The client logs in although its user gave a wrong password.",
    {
      requirement: "DEVICE-2",
      hint: "Stretched keys serve only the account ID, the password and the KDF that they were made from.",
    },
  );
}

async function judgeAssertion(held: Holdings, op: Op, assertion: string, issuer: Omit<Trust, "now">): Promise<void> {
  const [certificate = ""] = assertion.split("~");
  const isOwn = held.logins.some(({ certificates }) => certificates.has(certificate));
  const hostile = !isOwn && lastHostile(op);
  if (hostile) throw usedHostile(op, hostile);
  await requireAcceptable(assertion, issuer, op.input.address ?? "", op.input.origin ?? "");
  ensure(isOwn, "The assertion rests on a certificate of another login, or of an address that it has removed.", {
    requirement: "ASSERT-2",
    hint: "Keep a certificate and its key with the login, not with the device.",
  });
}

/** Requires that the device may report this success. */
export async function judgeResult(
  held: Holdings,
  op: Op,
  result: object,
  issuer: () => Promise<Omit<Trust, "now">>,
): Promise<void> {
  const { name, input, exchanges } = op;
  ensure(!input.forbiddenBy, `\`${name}\` takes input that it has to refuse.`, { requirement: input.forbiddenBy });
  ensure(
    held.logins.length > 0 || !needsLogin(name) || name === "logout",
    `\`${name}\` succeeds on a device that has no login.`,
    {
      requirement: "DEVICE-2",
      hint: "Drop the login, its keys and its password at a logout or a delete, and before a new handshake starts.",
    },
  );
  if (OWN_ROUTES[name] && !exchanges.some(({ isOwn, heard }) => isOwn && heard.kind === "success"))
    throw unanswered(op);
  const { SUK = "", RUK = "", ciphertext, data, assertion = "" } = result as Partial<Record<string, string>>;
  const under = (key: string) => opened({ SUK: key, RUK: key }, input, ciphertext?.toLowerCase());
  switch (name) {
    case "login":
      return judgeLogin(held, op);
    case "keys":
      if (held.logins.some(({ SUKs, RUKs }) => SUKs.has(SUK.toLowerCase()) && RUKs.has(RUK.toLowerCase()))) return;
      throw wrongKeys(held, op);
    case "encrypt":
      return requireHeldKey(held, op, async (key) => (await under(key)) === input.data);
    case "decrypt":
      judgeMove(held, op);
      return requireHeldKey(held, op, async (key) => (await under(key)) === data?.toLowerCase());
    case "listAddresses":
      return judgeList(op, result as Result<"listAddresses">);
    case "assert":
      return judgeAssertion(held, op, assertion, await issuer());
  }
}
