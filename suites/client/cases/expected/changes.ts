import type { KeysResponse, MoveDocument, SignCertificateResponse } from "../../../../src/protocol/messages.js";
import { HeldLogin, type Holdings } from "./holdings.js";
import { type Exchange, isSealedRefusal, needsLogin, type Op } from "./ops.js";
import { gistOf } from "./requests.js";

function mayLogInTo(held: Holdings, accountId = ""): void {
  if (!held.loginTo(accountId)) held.logins.push(new HeldLogin(accountId));
}

export function beforeOp(held: Holdings, { name, input }: Op): void {
  if (name === "login") held.logins = [new HeldLogin(input.accountId ?? "")];
  // The device's login is free after these, so it may be a new one.
  if (name === "create") mayLogInTo(held, input.accountId);
  if (name === "commitReset")
    for (const secret of held.staged) mayLogInTo(held, held.world.stagings.get(secret)?.accountId);
  if (input.move?.consent) held.consents.add(`${input.move.from} ${input.origin}`);
}

function enter(held: Holdings, loginId: string): void {
  const owner = held.world.logins.get(loginId);
  const login = held.loginTo(owner?.accountId);
  if (!owner || !login) return;
  login.ids.add(loginId);
  login.owner = owner;
  if (!login.SUKs.has(owner.keys.SUK)) login.SUKs.clear();
  if (!login.RUKs.has(owner.keys.RUK)) login.RUKs.clear();
}

function gain(held: Holdings, { input }: Op, { route, request, loginId = "" }: Exchange, message: object): void {
  const { handshakeId, loginId: newId } = message as Partial<Record<"handshakeId" | "loginId", string>>;
  const login = held.loginWith(loginId);
  if (route === "srpStart" && handshakeId) held.goodIds.add(handshakeId);
  if (route.endsWith("Finish") && newId) {
    held.goodIds.add(newId);
    enter(held, newId);
  }
  if (route === "move") held.documents.add(`${input.move?.from} ${(message as MoveDocument).movedTo}`);
  if (login) login.idInUse = loginId;
  const { address = "" } = request as { address?: string };
  if (route === "signCertificate") login?.certificates.set((message as SignCertificateResponse).certificate, address);
  for (const [certificate, certified] of route === "removeAddress" ? (login?.certificates ?? []) : [])
    if (certified === address) login?.certificates.delete(certificate);
  if (route === "keys") {
    const { WSUK, RUK } = message as KeysResponse;
    login?.WSUKs.add(WSUK);
    login?.RUKs.add(RUK);
    login?.SUKs.add(held.world.logins.get(loginId)?.keys.SUK ?? "");
  }
}

/** What the device may take from an answer. */
export function afterAnswer(held: Holdings, op: Op, exchange: Exchange): void {
  const { route, heard, loginId = "" } = exchange;
  const login = held.loginWith(loginId);
  op.exchanges.push(exchange);
  if (heard.kind === "success") gain(held, op, exchange, heard.message);
  if (route === "changePassword" && login && heard.kind !== "success") login.doubtsPassword ||= !isSealedRefusal(heard);
  if (route === "keys" && login && heard.kind === "hostile") {
    login.spoiledKeys = heard;
    // RUK is not wrapped, so it is good beside a WSUK that does not unwrap.
    if (heard.requirement.startsWith("WRAP")) login.RUKs.add(held.world.logins.get(loginId)?.keys.RUK ?? "");
  }
}

const isFinal = ({ heard }: Exchange): boolean =>
  heard.kind === "success" ||
  (heard.kind === "refusal" &&
    heard.status < 500 &&
    heard.status !== 429 &&
    (heard.isSealed || heard.code !== "invalid-login"));

function keepUnfinished(held: Holdings, { exchanges }: Op): void {
  for (const exchange of exchanges) {
    const { unfinished } = held.loginWith(exchange.loginId) ?? held;
    if (exchange.heard.kind === "success") unfinished.delete(gistOf(exchange));
    else if (!isFinal(exchange)) unfinished.add(gistOf(exchange));
  }
}

function keptAfter(held: Holdings, op: Op, succeeded: boolean, isInputRefused: boolean): HeldLogin | undefined {
  const { name, exchanges } = op;
  if (name === "login") return succeeded ? held.logins[0] : undefined;
  if (!needsLogin(name) || name === "logout" || name === "deleteAccount") return undefined;
  const last = exchanges.findLast(({ loginId }) => loginId);
  if (succeeded && last?.heard.kind === "success") return held.loginWith(last.loginId);
  const refusals = exchanges.filter(({ heard }) => heard.kind !== "success");
  const isUndisturbed = !op.lostConnections && refusals.every(({ heard }) => isSealedRefusal(heard));
  return isUndisturbed && (succeeded || isInputRefused || refusals.length > 0) ? held.keptLogin : undefined;
}

function secretsHeard({ exchanges }: Op): string[] {
  return exchanges.flatMap(({ route, heard }) =>
    route === "stageReset" && heard.kind === "success" ? [Reflect.get(heard.message, "secret")] : [],
  );
}

/** The table of spec/adapters.md#devices. */
export function afterOp(held: Holdings, op: Op, succeeded: boolean, isInputRefused: boolean): void {
  const { name, input, exchanges } = op;
  keepUnfinished(held, op);
  held.keptLogin = keptAfter(held, op, succeeded, isInputRefused);
  if (held.keptLogin) held.logins = [held.keptLogin];
  if (name === "logout" || (name === "login" && !succeeded) || (name === "deleteAccount" && succeeded))
    held.logins = [];
  if (name === "changePassword" && succeeded && held.keptLogin) held.keptLogin.doubtsPassword = false;
  if (name === "stageReset") held.staged = [...(succeeded ? [] : held.staged), ...secretsHeard(op)];
  held.keepsStaged = name === "stageReset" ? succeeded : name === "commitReset" && !succeeded && held.keepsStaged;
  if (input.move && !succeeded && (!input.move.consent || exchanges.some(({ isTroubled }) => isTroubled)))
    held.doubtedSites.add(input.move.from);
  for (const { owner } of held.logins) if (owner) held.kdfsMet.add(owner.kdf);

  const commit = succeeded && exchanges.findLast(({ route }) => route === "commitReset");
  const accountId = commit && held.world.stagings.get(Reflect.get(commit.request, "secret"))?.accountId;
  const login = accountId && held.loginTo(accountId);
  if (!login) return;
  login.wasReset = true;
  if (!login.SUKs.has(held.world.accounts.get(accountId)?.keys.SUK ?? "")) login.SUKs.clear();
}
