import { isObject } from "../../../../src/crypto/bytes.js";
import { Violation } from "../../../../src/harness/base/outcomes.js";
import type { Method } from "../../../../src/protocol/routes.js";
import { codeOf, type Reply } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import { shuffled } from "./chance.js";
import { Stranger } from "./stranger.js";
import { type Kind, REAL, REAL_USERNAME, type Subject } from "./subjects.js";

/** What varies by itself, such as a date, does not set the decoy apart from both real answers so often in a row. */
const CONFIRMATIONS = 20;
/** These belong to the connection, or follow from the length of an echo. */
const FRAMING = ["connection", "keep-alive", "content-length", "transfer-encoding"];

/** What can be seen of an answer, by name. */
export type Traits = Map<string, string>;

/** Some requests about one subject. Gives their answers, each under what was asked. */
export type Probe = (stranger: Stranger, kind: Kind) => Promise<Record<string, Reply>>;

function fieldsIn(value: unknown, prefix = ""): [string, unknown][] {
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([name, inner]) =>
    isObject(inner) ? fieldsIn(inner, `${prefix}${name}.`) : [[prefix + name, inner]],
  );
}

/** Echoes of the request, ids and numbers are blanked: they differ between any two answers. */
export function traitsOf(reply: Reply, { accountId, address }: Subject): Traits {
  const echoes = [accountId, address].flatMap((text) => [text, encodeURIComponent(text)]);
  const blank = (text: string) =>
    echoes.reduce((rest, echo) => rest.replaceAll(echo, "…"), text).replace(/[0-9a-f]{16,}|\d+(\.\d+)?/g, "…");
  const sent = reply.fields.map(([name, value]): [string, string] => [name.toLowerCase(), value]);
  const headers = sent.filter(([name]) => !FRAMING.includes(name));
  const valuesOf = (name: string) => headers.flatMap(([each, value]) => (each === name ? value : []));
  const fields = fieldsIn(reply.value);
  const names = (entries: [string, unknown][]) => entries.map(([name]) => name).sort();
  return new Map([
    ["status", `${reply.status} ${codeOf(reply) ?? ""}`.trim()],
    ["fields", names(fields).join(", ")],
    ["header names", names(headers).join(", ")],
    ...fields.map(([name, value]) => [`field ${name}`, blank(JSON.stringify(value))] as const),
    ...headers.map(([name]) => [`header ${name}`, blank(String(valuesOf(name)))] as const),
    ["layout", blank(String(reply.body).replace(/(:\s*)"(?:[^"\\]|\\.)*"/g, "$1…"))],
  ]);
}

/** Probes a new subject of each kind, in random order. */
async function survey(server: Server, method: Method, kinds: readonly Kind[], probe: Probe) {
  const seen = new Map<Kind, Traits>();
  for (const kind of shuffled(server.random, [REAL, REAL_USERNAME, ...kinds])) {
    const subject = await kind.make(server, method);
    const traits = Object.entries(await probe(new Stranger(server, subject), kind)).flatMap(([asked, reply]) =>
      [...traitsOf(reply, subject)].map(([name, value]) => [`${name} of the answer to ${asked}`, value] as const),
    );
    seen.set(kind, new Map(traits));
  }
  const real = [...(seen.get(REAL) ?? [])].filter(([trait, value]) => seen.get(REAL_USERNAME)?.get(trait) === value);
  return kinds.flatMap((kind) =>
    real
      .map(([trait, expected]) => ({ kind, trait, expected, seen: seen.get(kind)?.get(trait) ?? "none" }))
      .filter((each) => each.seen !== each.expected),
  );
}

/** Each decoy's answers have every trait in which those of two real accounts agree. */
export async function expectLikeReal(server: Server, method: Method, decoys: readonly Kind[], probe: Probe) {
  let tells = await survey(server, method, decoys, probe);
  while (tells[0]) {
    const [{ kind }] = tells;
    let lasting = tells.filter((tell) => tell.kind === kind);
    for (let round = 0; round < CONFIRMATIONS && lasting.length > 0; round++) {
      const again = await survey(server, method, [kind], probe);
      lasting = again.filter(({ trait }) => lasting.some((tell) => tell.trait === trait));
    }
    if (lasting[0]) {
      const { trait, expected, seen } = lasting[0];
      throw new Violation(`A stranger can tell ${kind.name} from the real thing by the ${trait}.`, { expected, seen });
    }
    tells = tells.filter((tell) => tell.kind !== kind);
  }
}
