import { fromHex } from "../../../src/crypto/bytes.js";
import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { DISCOVERY_PATH, ISSUER_PATH, type Method } from "../../../src/protocol/routes.js";
import { type Call, callsTo } from "../driver/call.js";
import { type ClientCheck, type ClientContext, newClaim } from "../driver/context.js";
import { addVerified, changePassword, reset, signUp } from "../driver/life.js";
import { ensureKept, type KnownSecret, type SecretKind, secretsOf } from "../driver/secrets.js";
import { inCase } from "../driver/setups.js";

/** All that a client sent in the life of one account, and the secrets of that life. */
interface Recording {
  readonly name: string;
  readonly method: Method;
  readonly calls: readonly Call[];
  readonly secrets: readonly KnownSecret[];
}

async function live(context: ClientContext): Promise<Omit<Recording, "name">> {
  const { method, kdf = "test" } = context.setup;
  const { outcome, calls } = await context.server.during({}, async () => {
    const { claim, device, keys, address } = await signUp(context);
    const other = await addVerified(context, device, false);
    await device.do("markAddress", { address: other, recovery: true });
    await device.do("listAddresses", {});
    await device.do("removeAddress", { address: other });
    const changed = await changePassword(context, device, claim);
    await device.do("logout", {});
    const mistyped = newClaim(context, claim.accountId);
    await device.attempt("login", mistyped);
    const renewed = await reset(context, device, claim.accountId, address);
    await device.do("login", renewed);
    const SUKs = [keys.SUK, (await device.keys()).SUK];
    await device.do("deleteAccount", {});
    return { claims: { create: claim, changePassword: changed, stageReset: renewed }, mistyped, SUKs };
  });
  const secrets = await secretsOf(outcome.mistyped, kdf);
  for (const route of ["create", "changePassword", "stageReset"] as const) {
    const s = callsTo(calls, route).at(-1)?.message(route).credentials.srp?.s;
    secrets.push(...(await secretsOf(outcome.claims[route], kdf, s)));
  }
  secrets.push(...outcome.SUKs.map((SUK) => ({ kind: "SUK", name: "SUK", value: fromHex(SUK) }) as const));
  return { method, calls, secrets };
}

function record(context: ClientContext): Promise<Recording[]> {
  return setUp("go through the life of an account", async () => {
    const recordings: Recording[] = [];
    await context.eachMethod(async (each) => recordings.push({ name: each.setup.method, ...(await live(each)) }));
    if (context.adapter.declared.features.includes("external")) {
      const name = "an external C";
      recordings.push({ name, ...(await inCase(name, () => live(context.using({ kdf: "external" })))) });
    }
    return recordings;
  });
}

function wireCheck(name: string, requirement: string, judge: (recording: Recording) => void): ClientCheck {
  return check(`client/wire/${name}`, { covers: [requirement] }, async (context) => {
    for (const recording of await context.shared(record)) await inCase(recording.name, async () => judge(recording));
  });
}

const ofKind = (secrets: readonly KnownSecret[], wanted: SecretKind) => secrets.filter(({ kind }) => kind === wanted);

const secretCheck = (name: string, kind: SecretKind): ClientCheck =>
  wireCheck(name, "KDF-6", ({ calls, secrets }) => ensureKept(ofKind(secrets, kind), calls));

export const wireChecks: readonly ClientCheck[] = [
  secretCheck("no-password", "password"),
  secretCheck("no-fast-hash-of-the-password", "fast hash"),
  secretCheck("no-k1-k2-or-c", "stretch"),
  secretCheck("no-pwk-mac-srppw-or-x", "account key"),
  secretCheck("no-suk", "SUK"),

  wireCheck("no-s1-under-srp", "KDF-6", ({ method, calls, secrets }) => {
    if (method !== "token") ensureKept(ofKind(secrets, "S1"), calls);
  }),

  wireCheck("requests-match-their-schemas", "HTTP-6", ({ calls }) => {
    for (const call of calls) {
      const { method, target, headers } = call.request;
      if (method === "GET" && [DISCOVERY_PATH, ISSUER_PATH].includes(call.path)) continue;
      ensure(call.route, `The client sends ${method} ${target}, which is no route of the specification.`);
      ensure(
        /^application\/json\s*(;|$)/i.test(headers["content-type"] ?? ""),
        `The request to ${target} has another media type.`,
        {
          expected: "application/json",
          seen: headers["content-type"] ?? "none",
        },
      );
      call.message(call.route);
    }
  }),
];
