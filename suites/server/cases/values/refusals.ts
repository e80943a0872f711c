import { isObject } from "../../../../src/crypto/bytes.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import type { ProblemCode } from "../../../../src/protocol/problems.js";
import { ROUTES, type RouteName, type SealedRoute } from "../../../../src/protocol/routes.js";
import { show, writeJson } from "../../../shared/rules/json-text.js";
import type { BodyRule } from "../../../shared/rules/malformed-bodies.js";
import { type Place, placesOf, Renamed, replaceAt, valueAt } from "../../../shared/rules/places.js";
import { type Classes, holdsAt, membersOf, type Rule, Sampler } from "../../../shared/rules/rule.js";
import { RawBody } from "../../driver/api.js";
import { codeOf, expectRefusal, type Reply } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import { type Itinerary, type Stop, sendHonestly } from "../../driver/tour.js";
import { type Auditor, auditedTour, methodPairs } from "./audited-tour.js";

/** What to send wrong, and where. */
export interface Assault {
  readonly rules?: readonly Rule[];
  readonly bodies?: BodyRule;
  /** Default: all but the envelope. */
  readonly layers?: readonly Layer[];
  readonly routes?: readonly RouteName[];
  readonly field?: string;
  /** Default: each on offer. */
  readonly methods?: Itinerary["methods"];
}

/** A route's own request, its envelope if it is sealed, or a staging that would get a decoy. */
type Layer = "request" | "envelope" | "decoy";

/** One place, or a whole body, with the wrong values for it. */
interface Target {
  /** Targets with the same key are the same to a server, so only the first is tried. */
  readonly key: string;
  readonly requirement: string;
  readonly codes: readonly ProblemCode[];
  classes(honest: object): Classes;
  body(honest: object, value: unknown): unknown;
  describe(what: string, value: unknown): string;
}

/** A create whose ID is an address gets that address too, or the difference would be a second fault. */
function withValue(route: RouteName, honest: object, { path, field }: Place, value: unknown): object {
  const isAlsoAddress = route === "create" && field === "accountId" && typeof value === "string" && value.includes("@");
  return { ...replaceAt(honest, path, value), ...(isAlsoAddress && { address: value }) };
}

function targetsAt({ route, account }: Stop, layer: Layer, honest: object, assault: Assault): Target[] {
  const { rules = [], bodies, field } = assault;
  const { path, request } = ROUTES[route];
  const where = {
    request: `a request to ${path}`,
    envelope: `an envelope for ${path}`,
    decoy: `a request to ${path}, for an unknown account,`,
  }[layer];
  const method = route.startsWith("srp") ? account.password.method : "";
  const recordKind = isObject(valueAt(honest, ["credentials", "srp"])) ? "srp" : "token";
  const places = placesOf(layer === "envelope" ? "SealedRequest" : request).filter(
    (place) =>
      valueAt(honest, place.path) !== undefined &&
      (!field || place.field === field) &&
      (layer !== "decoy" || place.field !== "accountId"),
  );
  const atPlace = (place: Place, rule: Rule): Target => ({
    key: [where, method, place.path[0] === "credentials" && recordKind, place.path, rules.indexOf(rule)].join(),
    requirement: place.field === "previousWSUK" ? "HTTP-2" : rule.requirement,
    codes: [
      "invalid-request",
      ...(rule.namesAnOffer ? (["unsupported"] as const) : []),
      ...(layer === "decoy" ? (["unknown-account"] as const) : []),
    ],
    classes: (body) => rule.refuses(valueAt(body, place.path), place),
    body: (body, value) => withValue(route, body, place, value),
    describe: (what, value) =>
      `${where} that has ${place.path.join(".")} ${what}` +
      (value === undefined ? "" : `: ${show(value instanceof Renamed ? value.field : value)}`),
  });
  const whole = (classes: BodyRule): Target => ({
    key: where,
    requirement: "HTTP-2",
    codes: ["invalid-request"],
    classes,
    body: (_body, value) => value,
    describe: (what, value) => `${where} with ${what}: ${show(value)}`,
  });
  return [
    ...(bodies ? [whole(bodies)] : []),
    ...places.flatMap((place) => rules.filter((rule) => holdsAt(rule, place)).map((rule) => atPlace(place, rule))),
  ];
}

/** Tries the targets of one layer that have not been `met`, and says how many requests that took. */
async function assail(stop: Stop, layer: Layer, assault: Assault, sampler: Sampler, met: Set<string>): Promise<number> {
  const { route, account, login } = stop;
  if ((layer === "envelope" && !login) || (layer === "decoy" && route !== "stageReset")) return 0;
  const envelope = layer === "envelope" && (await login?.seal(route as SealedRoute, await stop.honestBody()));
  let honest = envelope || { ...(await stop.honestBody()), ...(layer === "decoy" && { accountId: freshName() }) };
  let sent = 0;
  for (const target of targetsAt(stop, layer, honest, assault).filter(({ key }) => !met.has(key))) {
    met.add(target.key);
    let classes = target.classes(honest);
    for (const [what, index] of sampler.choose(classes)) {
      const value = () => membersOf(classes[what])[index];
      const send = (): Promise<Reply> => {
        const body = new RawBody(writeJson(target.body(honest, value())));
        return envelope ? account.server.api.post(route, body) : stop.send(body);
      };
      let reply = await send();
      // An earlier refusal may have spent the handshake.
      if (route === "srpFinish" && codeOf(reply) === "invalid-handshake") {
        honest = await stop.honestBody();
        classes = target.classes(honest);
        reply = await send();
      }
      const { requirement, codes } = target;
      const described = target.describe(what, value());
      ensure(!envelope || !valueAt(reply.value, ["sealed"]), `The server opened ${described}.`, { requirement });
      await expectRefusal(reply, codes, described, { requirement });
      sent++;
    }
  }
  return sent;
}

/**
 * At each place, on each method, wrong values are refused and change nothing. The same request with the honest value
 * follows them, and has to work.
 */
export const refusing =
  (assault: Assault) =>
  async (server: Server): Promise<string> => {
    const { layers = ["request", "decoy"], routes } = assault;
    const samplers = layers.map((layer) => [layer, new Sampler(server.random.fork(), server.depth)] as const);
    const met = new Set<string>();
    const unchanged = { requirement: "ERR-2" };
    let refused = 0;
    const visit: Auditor = async (stop, ledger) => {
      const { route, account, login } = stop;
      const before = refused;
      if (routes?.includes(route) ?? true) {
        for (const [layer, sampler] of samplers) refused += await assail(stop, layer, assault, sampler, met);
      }
      if (login && refused > before) {
        await ledger.expectState(account, login, `after refused requests to ${ROUTES[route].path}`, unchanged);
      }
      if (route === "create" && refused > before) {
        const what = "a login to an account whose every create was refused";
        await expectRefusal(account.tryLogIn(account.password), ["invalid-proof", "unknown-account"], what, unchanged);
      }
      return sendHonestly(stop);
    };
    for (const methods of assault.methods ? [assault.methods] : methodPairs(server)) {
      const itinerary = { methods, accountId: freshName() };
      await auditedTour(server, visit, "a correct request that follows refused ones", itinerary, unchanged);
    }
    if (refused === 0) throw new Error("No rule held at any place");
    return `${refused} wrong values were refused.`;
  };
