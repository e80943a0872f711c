import { describe, expect, onTestFinished, test } from "vitest";
import { Adapter } from "../../src/harness/adapters/adapter.js";
import { AdapterProcess } from "../../src/harness/adapters/process.js";
import { SeededRandom } from "../../src/harness/base/seeded-random.js";
import { Mailbox } from "../../src/harness/mail/mailbox.js";
import { runPlans } from "../../src/harness/runs/run.js";
import { openDeployment } from "../../src/harness/targets/deployment.js";
import { ServerTarget } from "../../src/harness/targets/server-target.js";
import { Device } from "../../suites/client/driver/device.js";
import { changePassword, expectIntact, logIn, signUp } from "../../suites/client/driver/life.js";
import { interopPlan } from "../../suites/client/interop.js";
import { clientTransport } from "../../suites/evidence/selftest/client-plan.js";
import { keywrapJson } from "../support/keywrap.js";
import { ADAPTERS, SERVERS, unpassed } from "./examples.js";

/** The checks that each example's README says it cannot run. */
const LACKS = {
  python: /^vectors\/origin\//,
  javascript: /^vectors\/srp-server\/|\/srp-rfc5054\/|^client\/(token\/|mishap\/under-token)|^attack\/wire\/token-/,
};

const connect = (client) =>
  client === "reference" ? clientTransport() : new AdapterProcess(ADAPTERS[client], { timeoutSeconds: 60 });

describe.each(Object.keys(ADAPTERS))("the %s example", (client) => {
  test.each(["vectors run", "client"])(
    "conforms under `keywrap %s`",
    async (command) => {
      const { status, json } = await keywrapJson([...command.split(" "), "--", ...ADAPTERS[client]]);

      expect(unpassed(json, LACKS[client])).toEqual([]);
      expect(json.verdict.outcome).toBe("conforms");
      expect(status).toBe(0);
    },
    1_200_000,
  );
});

describe.each(Object.entries(SERVERS).map(([name, start]) => ({ name, start })))("the $name server", ({ start }) => {
  test.each(Object.keys(ADAPTERS))("serves the %s client through an account's life", async (client) => {
    const { status, json } = await keywrapJson(["client", "--start", start, "--tls", "--", ...ADAPTERS[client]]);

    expect(unpassed(json)).toEqual([]);
    expect(json.checks[0].message).toContain(client === "python" ? "token and bare" : "srp-plain-k and bare");
    expect(status).toBe(0);
  });

  test("serves the reference client through an account's life", async () => {
    const openServer = async () => ServerTarget.open(await openDeployment({ start, tls: true }));
    const report = await runPlans([interopPlan({ connect: () => connect("reference"), openServer })], { seed: "1" });

    expect(unpassed(report)).toEqual([]);
    expect(report.checks[0].message).toContain("token and bare");
  });

  // The two SRP methods share one verifier, so an account that is made under one opens under the other.
  const SRP = { reference: "srp-rfc5054", python: "srp-rfc5054", javascript: "srp-plain-k" };
  test.each([
    { kind: "SRP and the standard KDF", methods: SRP, wrap: "hmac", kdf: "standard" },
    { kind: "SRP and an external C", methods: SRP, wrap: "bare", kdf: "external" },
    { kind: "token", methods: { reference: "token", python: "token" }, wrap: "hmac", kdf: "test" },
  ])("lets each client open each other's account, with $kind", async ({ kind, methods, wrap, kdf }) => {
    const deployment = await openDeployment({ start, tls: kind === "token" });
    onTestFinished(() => deployment.close());
    const scope = { random: new SeededRandom(kind), signal: new AbortController().signal, record: () => ({}) };
    const contextOf = async ([client, method]) => {
      const adapter = await Adapter.open(connect(client));
      onTestFinished(() => adapter.close());
      const setup = { method, wrap, kdf, floor: kdf };
      const settings = { ...setup, url: deployment.url, pins: method === "token" ? deployment.pins : undefined };
      return {
        random: scope.random,
        setup,
        newDevice: () => new Device(adapter, scope).open(settings),
        nextCode: (purpose, address) => new Mailbox(address, deployment, scope).nextCode(purpose),
      };
    };
    const clients = await Promise.all(Object.entries(methods).map(contextOf));

    for (const maker of clients) {
      const user = await signUp(maker);
      const others = clients.filter((client) => client !== maker);
      for (const other of others) await expectIntact(other, user);
      const [changer] = others;
      await expectIntact(maker, user, await changePassword(changer, await logIn(changer, user.claim), user.claim));
    }
  });
});
