import { toHex, utf8 } from "../../../src/crypto/bytes.js";
import { EPHEMERAL_BYTES, SALT_BYTES } from "../../../src/crypto/srp.js";
import { withDeadline } from "../../../src/harness/base/deadline.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import { isSealed, type ServerTarget } from "../../../src/harness/targets/server-target.js";
import { REQUEST } from "../../../src/protocol/channel.js";
import { ROUTES } from "../../../src/protocol/routes.js";
import { reference } from "../../../src/vectors/reference.js";
import type { Mistake as LibraryMistake } from "../../shared/mistakes/mistake.js";
import { mistakesIn, naming, resultOf } from "../../shared/mistakes/naming.js";
import { wrongPaths } from "../../shared/mistakes/paths.js";
import { Api } from "./api.js";
import { drawPassword, type Password } from "./password.js";
import type { OpenHandshake } from "./srp-mistakes.js";
import { EVERYDAY_MISTAKES, type Mistake, mistakenProof, showsIn } from "./srp-mistakes.js";

// After an honest step has failed, these ask the server whether it takes what a known mistake would send.

const MOST_SECONDS = 20;
/** A mistake with the top bit of a value shows in every other handshake. */
const DRAWS_OF_A = 24;
const STARTS = 12;

interface RefusedHandshake extends OpenHandshake {
  readonly api: Api;
  another(api: Api, accountId: string): Promise<OpenHandshake>;
}

interface RefusedLogin {
  readonly api: Api;
  readonly loginId: string;
  readonly K: Uint8Array;
  readonly lastSeq: number;
}

const results = new WeakMap<ServerTarget, Map<string, Promise<unknown>>>();

/** Once in a run, outside the check's trace. A probe that goes wrong only leaves the failure undiagnosed. */
function probeOnce<Found>(name: string, { target, scope }: Api, probe: (api: Api) => Promise<Found | undefined>) {
  const byName = results.get(target) ?? new Map<string, Promise<unknown>>();
  results.set(target, byName);
  const api = new Api(target, { ...scope, record: (sent) => ({ sent }) });
  const limit = { seconds: MOST_SECONDS, late: () => new Error() };
  if (!byName.has(name))
    byName.set(
      name,
      withDeadline(probe(api), limit).catch(() => undefined),
    );
  return byName.get(name) as Promise<Found | undefined>;
}

/** An account of its own for each try, so that no limit on wrong passwords is met. Its salt has the top bit set. */
async function accepts(api: Api, failed: RefusedHandshake, mistake: Mistake): Promise<boolean> {
  const { random } = api.scope;
  const password = drawPassword(random, { method: failed.method, s: random.bytes(SALT_BYTES).with(0, 0x9c) });
  const address = freshAddress();
  await api.post("create", { accountId: address, address, credentials: password.credentials, RUK: random.hex(32) });
  // The server draws B, and every other value follows from the suite's a.
  const most = mistake.alters?.value === "B" ? { starts: STARTS, draws: 1 } : { starts: 1, draws: DRAWS_OF_A };
  for (let starts = 0; starts < most.starts; starts++) {
    const handshake = await failed.another(api, address);
    for (let draws = 0; draws < most.draws; draws++) {
      const a = random.integer(EPHEMERAL_BYTES);
      if (!showsIn(handshake, password, a, mistake)) continue;
      return (await handshake.finish(mistakenProof(handshake, password, a, mistake))).status === 200;
    }
  }
  return false;
}

/** For a right proof that was refused: a mistake that the server has, and that would change this very proof. */
export async function explainProof(
  handshake: RefusedHandshake,
  password: Password,
  a: bigint,
): Promise<string | undefined> {
  const { api, method } = handshake;
  const found = await probeOnce(method, api, async (quiet) => {
    for (const mistake of EVERYDAY_MISTAKES) if (await accepts(quiet, handshake, mistake)) return mistake;
    return undefined;
  });
  return found && showsIn(handshake, password, a, found) ? found.diagnosis : undefined;
}

/** For a right seal that got `bad-seal`. Only a request that has opened gets a sealed answer. */
export function explainSeal({ api, loginId, K, lastSeq }: RefusedLogin): Promise<string | undefined> {
  return probeOnce("seal", api, async (quiet) => {
    const route = ROUTES.listAddresses.path;
    let seq = lastSeq;
    const opens = async (sealer: Pick<LibraryMistake, "handlers">, path: string = route): Promise<boolean> => {
      const frame = { K: toHex(K), loginId, seq: ++seq, method: "POST", path, status: REQUEST };
      const seal = await resultOf(sealer, "sealFrame", { ...frame, body: toHex(utf8("{}")) });
      return isSealed(await quiet.post("listAddresses", { loginId, seq, ...seal }));
    };
    if (await opens({ handlers: reference })) return undefined;
    for (const mistake of mistakesIn("sealFrame")) if (await opens(mistake)) return naming([mistake]);
    const { origin, pathname } = new URL(api.target.deployment.url.replace(/\/$/, "") + route);
    for (const { path, diagnosis } of wrongPaths(route, origin, pathname))
      if (await opens({ handlers: reference }, path)) return diagnosis;
    return undefined;
  });
}
