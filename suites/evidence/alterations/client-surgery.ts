import type { Channel } from "../../../src/client/channel.js";
import type { Keyring } from "../../../src/client/keyring.js";
import type { ClientParts } from "../../../src/client/parts.js";
import type { Transport } from "../../../src/client/transport.js";
import { isObject, parseJson, utf8 } from "../../../src/crypto/bytes.js";
import { KeywrapError } from "../../../src/crypto/errors.js";
import type { Messages } from "../../../src/protocol/messages.js";
import type { RequestOf, RouteName } from "../../../src/protocol/routes.js";
import { wrapPart } from "../../reference/wrap-part.js";
import type { ClientChanges, ClientHandlers, ClientProcess } from "../selftest/client-plan.js";

export type Alter = NonNullable<ClientChanges["alter"]>;

/** Replaces some ops, which may call the reference's. */
export const withOps = (replace: (ops: ClientHandlers) => Partial<ClientHandlers>): ClientChanges => ({
  adapt: (ops) => ({ ...ops, ...replace(ops) }),
});

/** Stands around an op. `run` takes the request as it came, unless it is given another. */
export type Around = (
  op: string,
  request: { device?: string },
  run: (request?: object) => Promise<unknown>,
) => Promise<unknown>;

export function aroundOps(ops: Partial<ClientHandlers>, around: Around): Partial<ClientHandlers> {
  const wrapped = ([op, handler]: [string, (request: never) => unknown]) => [
    op,
    (request: object) => around(op, request, async (passed = request) => handler(passed as never)),
  ];
  return Object.fromEntries(Object.entries(ops).map(wrapped));
}

/** Passes these fields through `change` in every op, before the client sees them. */
export function onTyped(names: readonly string[], change: (text: string) => string): ClientChanges {
  const changed = (request: object) =>
    Object.fromEntries(
      Object.entries(request).map(([name, value]) => [name, names.includes(name) ? change(value) : value]),
    );
  return { adapt: (ops) => aroundOps(ops, (_op, request, run) => run(changed(request))) };
}

/** State that all devices of one adapter share. */
export function perProcess<State>(start: () => State): (process: object) => State {
  const states = new WeakMap<object, State>();
  return (process) => {
    if (!states.has(process)) states.set(process, start());
    return states.get(process) as State;
  };
}

/** Makes, for each device as it is opened, what stands around its later ops. */
export function onDevices(
  make: (parts: ClientParts, ops: ClientHandlers, process: ClientProcess) => Around,
): ClientChanges {
  const newest = new WeakMap<object, ClientParts>();
  return {
    alter: (parts, process) => newest.set(process, parts),
    adapt(ops, process) {
      const arounds = new Map<string | undefined, Around>();
      return aroundOps(ops, async (op, request, run) => {
        if (op !== "open") return arounds.get(request.device)?.(op, request, run) ?? run();
        ops.open(request as never);
        arounds.set(request.device, make(newest.get(process) as ClientParts, ops, process));
      });
    },
  };
}

/** Runs `work` with one method of a part replaced. */
export async function without<Part extends object, Result>(
  part: Part,
  replaced: Partial<Part>,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const originals = Object.fromEntries(Object.keys(replaced).map((name) => [name, Reflect.get(part, name)]));
  Object.assign(part, replaced);
  try {
    return await work();
  } finally {
    Object.assign(part, originals);
  }
}

export function onChannel(parts: ClientParts, alter: (channel: Channel) => unknown): void {
  wrapPart(parts, "channelFor", (channelFor) => (established) => {
    const channel = channelFor(established);
    alter(channel);
    return channel;
  });
}

/** Runs `react` whenever a sealed exchange fails, and lets the failure stand. */
export function onFailedExchange(parts: ClientParts, react: (channel: Channel) => unknown): void {
  onChannel(parts, (channel) =>
    wrapPart(
      channel,
      "exchange",
      (exchange) => (name, request) =>
        exchange(name, request).catch((error) => {
          react(channel);
          throw error;
        }),
    ),
  );
}

export function onKeyring(parts: ClientParts, alter: (keyring: Keyring) => unknown): void {
  wrapPart(parts, "keyringFor", (keyringFor) => (channel, established) => {
    const keyring = keyringFor(channel, established);
    alter(keyring);
    return keyring;
  });
}

export function onTransport(owner: { transport: Transport }, wrap: (transport: Transport) => Transport): void {
  owner.transport = wrap(owner.transport);
}

/** Stands around each call of one route, sealed or not. */
export function onCall<Name extends RouteName>(
  parts: ClientParts,
  route: Name,
  around: (request: RequestOf<Name>, send: (request: object) => Promise<unknown>) => Promise<unknown>,
): void {
  const wrap = (caller: object): void =>
    wrapPart(
      caller as { call(name: RouteName, request: object): Promise<unknown> },
      "call",
      (call) => (name, request) =>
        name === route ? around(request as RequestOf<Name>, (sent) => call(name, sent)) : call(name, request),
    );
  wrap(parts.wire);
  onChannel(parts, wrap);
}

/** Rewrites each answer's JSON before it is checked against its schema. */
export function beforeSchema(
  parts: ClientParts,
  repair: (message: Record<string, unknown>, name: keyof Messages) => unknown,
): void {
  wrapPart(parts.wire, "parse", (parse) => (name, response) => {
    const message = parseJson(response.body);
    if (!isObject(message)) return parse(name, response);
    return parse(name, { ...response, body: utf8(JSON.stringify(repair(message, name))) });
  });
}

/** Takes these messages as they come. */
export function withoutSchema(parts: ClientParts, ...names: (keyof Messages)[]): void {
  wrapPart(
    parts.wire,
    "parse",
    (parse) => (name, response) => (names.includes(name) ? Object(parseJson(response.body)) : parse(name, response)),
  );
}

/** A handler for `catch` that recovers from a refusal, or only from those with one of these codes. */
export function onRefusal<Result>(recover: () => Result, ...codes: string[]): (error: unknown) => Result {
  return (error) => {
    if (error instanceof KeywrapError && (codes.length === 0 || codes.includes(error.code))) return recover();
    throw error;
  };
}

export function refuse(why: string): never {
  throw new KeywrapError("invalid-response", why);
}
