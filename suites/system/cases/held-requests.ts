import { setUp } from "../../../src/harness/base/outcomes.js";
import { isSocketMessage, type WireRequest, type WireResponse } from "../../../src/harness/network/wire.js";
import type { Account, Driver, Owner } from "../driver/driver.js";
import { decodedBytes, opaqueIn, requestsOf, withOpaque } from "../driver/shapes/messages.js";
import { endingOfMust, type Turn, take } from "../driver/takes.js";
import { answerTo } from "./lies/lie.js";
import { learnYes } from "./likeness.js";

/** A server need keep only a few logins of an account, and each held request has one. */
const MOST_HELD = 6;
const CREDENTIAL = /^header |token|auth|session|proof|secret/i;

export interface Held {
  readonly route: string;
  readonly request: WireRequest;
  isYes(answer: WireResponse): boolean;
}

const canBeHeld = ({ request, response }: Turn): boolean =>
  !isSocketMessage(request) && !request.headers.upgrade && response !== undefined && response.status < 400;

/** Runs `steps` up to one request, which the server never gets, so that no guard against replay stops it later. */
async function holdBack(
  system: Driver,
  steps: () => Promise<unknown>,
  { key }: Turn,
): Promise<WireRequest | undefined> {
  let held: WireRequest | undefined;
  await take(
    system.line,
    () => endingOfMust(steps()),
    (turn, forward) => {
      if (turn.key === key) held ??= turn.request;
      return held ? "drop" : forward(turn.request);
    },
  );
  return held;
}

/** One unsent request of each kind that works for a login, and only with that login's own values. */
export async function privilegedRequests(system: Driver, owner: Owner): Promise<Held[]> {
  const { line, scope } = system;
  const use = async () => {
    const device = await system.login(owner);
    for (const item of owner.items) await device.read(item);
    await system.storeAll(device, owner);
  };
  const wrong = await take(line, () => system.tryLogin({ ...owner, password: system.newPassword() }));
  const sentWithout = decodedBytes(requestsOf(wrong.turns));
  const { turns } = await take(line, () => setUp("use the account", use));
  const isOpenToAll = (turn: Turn): boolean => {
    const without = answerTo(wrong.turns, turn);
    return Boolean(without && turn.response && !learnYes(turn.response, without));
  };
  const routes = new Set<string>();
  const kinds = turns.filter(
    (turn) => canBeHeld(turn) && !isOpenToAll(turn) && routes.size < routes.add(turn.route).size,
  );

  const tested: [Turn, Held["isYes"]][] = [];
  for (const turn of kinds.slice(-MOST_HELD)) {
    const control = await holdBack(system, use, turn);
    if (!control) continue;
    const earlier = new Map(opaqueIn(turn.request).map(({ path, bytes }) => [path, bytes]));
    const spoilt = withOpaque(control, ({ path, bytes }) => {
      const isOwn = !earlier.get(path)?.equals(bytes) || (CREDENTIAL.test(path) && !sentWithout.includes(bytes));
      return isOwn ? scope.random.bytes(bytes.length) : undefined;
    });
    const yes = await line.proxy.forward(control);
    const isYes = spoilt !== control && learnYes(yes, await line.proxy.forward(spoilt));
    if (isYes) tested.push([turn, isYes]);
  }
  const held: Held[] = [];
  for (const [turn, isYes] of tested) {
    const request = await holdBack(system, use, turn);
    if (request) held.push({ route: turn.route, request, isYes });
  }
  return held;
}

/** An account on which a change or a reset lacks only the request that would install its password. */
export async function withLastWordHeld(
  system: Driver,
  op: "changePassword" | "commitReset",
): Promise<{ owner: Owner; wanted: Account; request: WireRequest } | undefined> {
  const begin = async () => {
    const owner = await system.newOwner();
    const wanted = { ...owner, password: system.newPassword() };
    const steps = () =>
      op === "commitReset" ? system.reset(owner, wanted.password) : system.change(owner.device, owner, wanted.password);
    return { owner, wanted, steps };
  };
  const first = await begin();
  const { turns } = await take(system.line, () => setUp("set a new password", first.steps));
  for (const turn of turns.filter((each) => each.op === op && canBeHeld(each)).reverse()) {
    const { owner, wanted, steps } = await begin();
    const request = await holdBack(system, steps, turn);
    if (request && (await system.tryLogin(owner)).result) return { owner, wanted, request };
  }
  return undefined;
}
