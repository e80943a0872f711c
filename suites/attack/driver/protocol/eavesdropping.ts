import { fromHex, isObject, parseJson, toHex } from "../../../../src/crypto/bytes.js";
import { GROUP_BYTES } from "../../../../src/crypto/srp.js";
import { wrapFormOf } from "../../../../src/crypto/wrap.js";
import { encodedValues } from "../../../../src/harness/search/encodings.js";
import { openFrame, REQUEST } from "../../../../src/protocol/channel.js";
import { isSealedRoute, ROUTES } from "../../../../src/protocol/routes.js";
import type { State } from "../../model/state.js";
import type { Line } from "./caller.js";
import { type Loot, piecesIn } from "./loot.js";
import type { Recorded, Scene } from "./scene.js";
import { secretsOfHistory, sift } from "./secrets.js";

const WSUK_LENGTHS = [81, 49];
/** Above every number that the login's owner has spent. */
const FAR_SEQ = 2 ** 50;

export const isSetup = ({ route }: Recorded): boolean => route === "create" || route === "stageReset";

const fieldsOf = (body: Buffer): Record<string, unknown> => {
  const value = parseJson(body);
  return isObject(value) ? value : {};
};

async function openSealed({ route, status = 0, request, response }: Recorded, line: Line): Promise<unknown[]> {
  if (!route) return [];
  const { seq, sealed } = fieldsOf(request);
  const frame = { loginId: fromHex(line.channel.loginId), seq: Number(seq), method: "POST", path: ROUTES[route].path };
  const open = async (hex: unknown, status: number): Promise<unknown> => {
    const body = typeof hex === "string" && (await openFrame(line.channel.keys, { ...frame, status }, fromHex(hex)));
    return body && parseJson(body);
  };
  return [await open(sealed, REQUEST), await open(fieldsOf(response).sealed, status)];
}

/** Takes all that recorded exchanges show: their fields, the frames whose K is among them, and any secret besides. */
export async function eavesdrop(scene: Scene, state: State, exchanges: readonly Recorded[], loot: Loot): Promise<void> {
  const lines = new Map<unknown, Line>();
  for (const exchange of exchanges) {
    const { who, route, bytes } = exchange;
    const [request, response] = [fieldsOf(exchange.request), fieldsOf(exchange.response)];
    if (typeof response.K === "string" && typeof response.loginId === "string") {
      const line = scene.caller.line(response.loginId, fromHex(response.K));
      line.channel.lastSeq = FAR_SEQ;
      lines.set(response.loginId, line);
      if (!loot.lines.some((held) => held.line.channel.loginId === response.loginId)) {
        loot.lines.push({ who, line, source: "K, from the wire" });
      }
    }
    const line = route && isSealedRoute(route) ? lines.get(request.loginId) : undefined;
    const source = `, from the wire of \`${route}\``;
    for (const message of [request, response, ...(line ? await openSealed(exchange, line) : [])]) {
      loot.add(...piecesIn(message, who, source));
    }
    // Whatever has the size of a verifier or a WSUK is tried as one, under any name.
    const wraps = WSUK_LENGTHS.flatMap((length) => encodedValues(bytes, length)).filter(wrapFormOf);
    for (const [use, values] of [["WSUK", wraps] as const, ["digest", encodedValues(bytes, GROUP_BYTES)] as const]) {
      loot.add(...values.map((value) => ({ use, value: toHex(value), who, source: `a value${source}` })));
    }
  }
  const all = Buffer.concat(exchanges.map(({ bytes }) => bytes));
  loot.add(...sift(all, "the wire", await secretsOfHistory(scene, state)));
}
