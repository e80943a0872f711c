import { describe, expect, test } from "vitest";
import { ClientParts } from "../../../src/client/parts.js";
import { toHex } from "../../../src/crypto/bytes.js";
import { encryptSiteData } from "../../../src/crypto/site-data.js";
import { plan } from "../../../src/harness/runs/plan.js";
import { runPlans } from "../../../src/harness/runs/run.js";
import { openedOnce, together } from "../../../src/harness/runs/together.js";
import { attackSystemPlan } from "../../../suites/attack/system-plan.js";
import { onCall } from "../../../suites/evidence/alterations/client-surgery.js";
import { openReferenceSystem } from "../../../suites/evidence/selftest/system-plan.js";
import { clientOps } from "../../../suites/reference/client-ops.js";
import { wrapPart } from "../../../suites/reference/wrap-part.js";
import { systemSuite } from "../../../suites/system/index.js";
import { judgeToy } from "../system/toy-system.js";

const bothSuites = (runs) => (open) => {
  const shared = openedOnce(open);
  return together(plan(systemSuite, shared), attackSystemPlan(shared, { runs }));
};

const [PAIR, SITE] = ["site/known-plaintext-opens-no-more", "site/keys-open-that-site-alone"];
const RECOVERY = ["life/reset-keeps-recoverable-data", "mailbox/recovers-recoverable-data"];

test("a system that does not declare that its sites share a key fails", async () => {
  const { troubles } = await judgeToy({ system: { perOrigin: [] }, declared: {}, only: [`attack/${SITE}`], runs: 1 });
  expect(troubles).toMatchObject([
    { status: "failed", message: expect.stringContaining("3. The attacker runs the site") },
  ]);
});

describe("through the adapter alone, it catches", () => {
  const sendingPassword = (parts) => {
    let password = "";
    wrapPart(parts.records, "make", (make) => (accountId, secret, ...rest) => {
      password = secret.password;
      return make(accountId, secret, ...rest);
    });
    onCall(parts, "create", (request, send) => send({ ...request, password }));
  };
  const sukAsRuk = (parts) => {
    const key = parts.records.drawUserKey();
    parts.records.drawUserKey = () => key;
  };
  const oneNonce = ({ sites }) => {
    sites.encrypt = (key, data) => encryptSiteData(key, new Uint8Array(12), data);
  };
  const oneRuk = (parts) =>
    onCall(parts, "create", (request, send) => send({ ...request, RUK: toHex(new Uint8Array(32)) }));
  const anyCode = ({ codes }) => {
    codes.matches = () => true;
  };
  const newRuk = ({ reset, store }) =>
    wrapPart(reset, "commit", (commit) => (request) => {
      store.database.run(
        "UPDATE accounts SET RUK = ? WHERE instance = ?",
        "ab".repeat(32),
        reset.claim(request).instance,
      );
      commit(request);
    });

  test.each([
    ["oracle/each-guess-needs-the-full-stretch", { client: sendingPassword }, /without the full stretch/],
    ["dump/never-opens-secure-data", { client: sukAsRuk }, /reached the SUK/],
    [PAIR, { client: oneNonce }, /reached Secure data/],
    ["stranger/own-account-opens-no-other", { client: oneRuk }, /reached the RUK/],
    ["stranger/staged-reset-gives-nothing", { server: anyCode }, /reached a login/],
    [RECOVERY[0], { server: newRuk }, /can no longer read Recoverable data/],
    [RECOVERY[1], { server: newRuk }, /has to work does not/],
  ])("a fault against %s", async (name, fault, message) => {
    const client = () =>
      clientOps((config) => {
        const parts = new ClientParts(config);
        fault.client?.(parts);
        return parts;
      });
    const open = () => openReferenceSystem({ client, server: { alter: fault.server }, jobs: 1 });
    const { checks } = await runPlans([bothSuites(1)(open)], { seed: "1", only: [`attack/${name}`] });
    expect(checks).toMatchObject([{ status: "failed", message: expect.stringMatching(message) }]);
    expect(checks[0].message).not.toContain("6. ");
  });
});
