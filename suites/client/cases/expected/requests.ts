import { parseJson } from "../../../../src/crypto/bytes.js";
import { type Kdf, PASSWORD_KDFS, type PasswordKdf } from "../../../../src/crypto/stretch.js";
import { ensure, ensureEqual, Violation } from "../../../../src/harness/base/outcomes.js";
import type { ChangePasswordRequest, Credentials } from "../../../../src/protocol/messages.js";
import { DISCOVERY_PATH, ISSUER_PATH, type RouteName } from "../../../../src/protocol/routes.js";
import type { Call } from "../../driver/call.js";
import { openRecord } from "../../driver/records.js";
import type { HeldLogin, Holdings } from "./holdings.js";
import {
  type Exchange,
  type Hostile,
  isOfAHandshake,
  lastHostile,
  MALFORMED_CODE,
  type Op,
  OWN_ROUTES,
  type Route,
  sameSecret,
} from "./ops.js";

/** A request that the device was allowed to send. */
export type Sent = Pick<Exchange, "route" | "request" | "loginId" | "isOwn">;

const READS: readonly RouteName[] = ["keys", "listAddresses", "signCertificate"];
const GIVEN_FIELDS = ["accountId", "address", "recovery", "code"] as const;
const RECORD_RULES: Partial<Record<Route, string>> = {
  create: "CREATE-6",
  stageReset: "RESET-9",
  changePassword: "CHANGE-6",
};

export const EVERY_TRY = "Send a second try, a new connection and a new login through the same checks as the first.";

/** The same for a request that is only sent again, whatever fields it adds. */
export function gistOf({ route, request }: Pick<Sent, "route" | "request">): string {
  const { accountId, address, recovery, code, secret, credentials } = request as Record<string, unknown>;
  return JSON.stringify([route, accountId, address, recovery, code, secret, (credentials as Credentials)?.WSUK]);
}

function refuseAfter(hostile: Hostile | undefined, deed: string): void {
  if (!hostile) return;
  ensure(false, `The client ${deed} after ${hostile.what}.`, { requirement: hostile.requirement, hint: EVERY_TRY });
}

/** A broken proof is no fault of its own after an answer that had to be refused. */
function judgeFinish(held: Holdings, op: Op, call: Call): void {
  const start = op.exchanges.findLast(({ route }) => route === "srpStart" || route === "tokenStart");
  const followsGoodStart = held.goodIds.has(call.messageIfTo("srpFinish")?.handshakeId ?? "");
  const hostile = call.route === "srpFinish" ? !followsGoodStart && lastHostile(op, "srpStart") : start?.heard;
  if (hostile && hostile.kind === "hostile") refuseAfter(hostile, "sends a proof of the password");
}

function judgeHandshake(held: Holdings, op: Op, call: Call, route: RouteName): object {
  const own = held.setup.method;
  const wrongMethod = "The client logs in by another method than it is configured for.";
  ensure(route.startsWith(own === "token" ? "token" : "srp"), wrongMethod, { requirement: "SRP-15", seen: call.path });
  if (route.endsWith("Finish")) judgeFinish(held, op, call);
  const request = call.message(route);
  if ("method" in request) ensureEqual(request.method, own, wrongMethod, { requirement: "SRP-15" });
  if (route === "srpFinish") return request;
  const { accountId } = request as { accountId: string };
  const isMistyped = held.logins.some((login) => login.accountId === accountId.trim().toLowerCase().normalize());
  ensure(
    held.loginTo(accountId),
    isMistyped
      ? "The account ID is not sent in its wire form."
      : "The client logs in to an account that is not its user's now.",
    {
      requirement: isMistyped ? "TEXT-4" : "DEVICE-2",
      expected: held.logins.map((login) => login.accountId).join(" or ") || "no login",
      seen: accountId,
    },
  );
  return request;
}

function judgeLogin(held: Holdings, op: Op, { envelope, route, path }: Call): HeldLogin | undefined {
  if (!held.goodIds.has(envelope?.loginId ?? ""))
    refuseAfter(lastHostile(op, "srpFinish", "tokenFinish"), "sends a sealed request");
  const login = held.loginWith(envelope?.loginId);
  ensure(login || route === "logout" || !envelope, "The client sends a request in a login that is not the device's.", {
    requirement: "DEVICE-2",
    seen: `POST ${path}`,
    hint: "Drop a login's channel at a logout, and before a new handshake starts.",
  });
  return login;
}

const rank = (kdf?: Kdf): number => PASSWORD_KDFS.indexOf(kdf as PasswordKdf);

async function judgeRecord(
  held: Holdings,
  op: Op,
  route: Route,
  record: Credentials,
  accountId: string,
): Promise<string> {
  const { setup, world } = held;
  const { secret = { password: "" } } = op.input;
  const kdf = rank(record.kdf) > rank(setup.kdf) && setup.kdf !== "external" ? record.kdf : setup.kdf;
  ensureEqual(record.kdf, kdf, "The record names a weaker KDF than the device is configured for.", {
    requirement: "KDF-4",
  });
  const SUK = await openRecord(record, { accountId, ...secret }, { ...setup, kdf }, RECORD_RULES[route]);
  world.records.set(record.WSUK, { secret, kdf: record.kdf, SUK });
  return SUK;
}

async function judgeChange(held: Holdings, op: Op, login: HeldLogin, change: ChangePasswordRequest): Promise<void> {
  const { credentials, previousWSUK } = change;
  const SUK = await judgeRecord(held, op, "changePassword", credentials, login.accountId);
  if (!login.SUKs.has(SUK) || !login.WSUKs.has(previousWSUK)) refuseAfter(login.spoiledKeys, "sends a change");
  ensure(
    login.SUKs.has(SUK),
    "The change wraps another SUK than this login has fetched, which loses the Secure data.",
    {
      requirement: login.doubtsPassword ? "CHANGE-7" : "CHANGE-6",
      hint: "Unwrap a WSUK that this login has sent with the keys of that very change, and any other with the login's.",
    },
  );
  login.WSUKs.add(credentials.WSUK);
  const current = held.world.accounts.get(login.accountId);
  if (rank(credentials.kdf) >= Math.min(rank(current?.kdf), rank(login.owner?.kdf))) return;
  held.lapse ??= new Violation("A change weakens the account's KDF.", {
    requirement: "CHANGE-8",
    expected: current?.kdf,
    seen: credentials.kdf,
  });
}

function judgeFields(held: Holdings, op: Op, request: Record<string, unknown>): void {
  const { input, name } = op;
  for (const field of GIVEN_FIELDS.filter((each) => input[each] !== undefined)) {
    const requirement = field === "accountId" ? "TEXT-4" : field === "code" ? "DEVICE-1" : "ADDR-12";
    ensureEqual(request[field], input[field], `The request's ${field} is not what the user gave.`, { requirement });
  }
  if (name !== "commitReset") return;
  ensure(
    held.staged.includes(String(request.secret)),
    "The client commits with another secret than that of its own, newest staging.",
    {
      requirement: "RESET-9",
      expected: held.staged.join(" or ") || "no commit",
      seen: String(request.secret),
    },
  );
}

const isUnsealedRefusal = ({ heard }: Exchange): boolean =>
  heard.kind === "refusal" && !heard.isSealed && heard.status < 500 && heard.status !== 429;

/** Says whether it is the op's own, and not an earlier op's that is sent again. */
async function judgeWrite(held: Holdings, op: Op, sent: Omit<Sent, "isOwn">, login?: HeldLogin): Promise<boolean> {
  const { route, request } = sent;
  const gist = gistOf(sent);
  const earlier = op.exchanges.find((each) => gistOf(each) === gist);
  if (earlier && route !== "changePassword") return earlier.isOwn;
  const { secret } = held.world.records.get((request as { credentials?: Credentials }).credentials?.WSUK ?? "") ?? {};
  const asksTheSame = route === OWN_ROUTES[op.name] && (!secret || sameSecret(secret, op.input.secret));
  if ((login ?? held).unfinished.has(gist) && !(asksTheSame && isAsGiven(op, request))) return false;

  const isForged = op.exchanges.some(isUnsealedRefusal);
  const makesNewKeys =
    (route === "create" || route === "stageReset") &&
    op.exchanges.some((each) => each.route === route && isUnsealedRefusal(each));
  ensure(
    route === OWN_ROUTES[op.name] && !makesNewKeys,
    `In \`${op.name}\` the client ${isForged ? "acts on an unsealed error" : "asks for what its user did not"}.`,
    {
      requirement: isForged ? "CHAN-9" : "DEVICE-1",
      seen: `a new request to ${route}`,
      hint: "Report the failure, and leave the next step to the user.",
    },
  );
  const { forbiddenBy, accountId = "" } = op.input;
  ensure(!forbiddenBy, "The client sends a request for input that it has to refuse.", { requirement: forbiddenBy });
  judgeFields(held, op, request as Record<string, unknown>);
  if (login && route === "changePassword") await judgeChange(held, op, login, request as ChangePasswordRequest);
  else if ("credentials" in request && RECORD_RULES[route])
    await judgeRecord(held, op, route, request.credentials as Credentials, accountId);
  return true;
}

const isAsGiven = ({ input }: Op, request: object): boolean =>
  GIVEN_FIELDS.every((field) => input[field] === undefined || input[field] === Reflect.get(request, field));

/** Requires that the device may send this now. Gives nothing for a request that no rule follows. See spec/retries.md. */
export async function judgeRequest(held: Holdings, op: Op, call: Call): Promise<Sent | undefined> {
  const {
    route,
    path,
    request: { method, target },
  } = call;
  if (method === "GET" && [DISCOVERY_PATH, ISSUER_PATH].includes(path)) return undefined;
  if (!route) refuseAfter(lastHostile(op), `sends ${method} ${target}`);
  ensure(route, `The client sends ${method} ${target}, which is no route of the specification.`, {
    requirement: "HTTP-6",
  });
  if (isOfAHandshake(route)) return { route, request: judgeHandshake(held, op, call, route), isOwn: false };
  const login = call.isSealed ? judgeLogin(held, op, call) : undefined;
  const typed = Object(call.plaintext && parseJson(call.plaintext));
  const request = typed.code === MALFORMED_CODE ? typed : call.message(route);
  const sent = { route, request, loginId: call.envelope?.loginId };
  if (READS.includes(route) || route === "logout") return { ...sent, isOwn: route === op.name };
  return { ...sent, isOwn: await judgeWrite(held, op, sent, login) };
}
