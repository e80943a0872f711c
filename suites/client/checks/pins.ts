import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import {
  makeAuthority,
  makeStaleCertificate,
  makeTestCertificate,
  type TestCertificate,
} from "../../../src/harness/network/test-certificate.js";
import { nearMisses } from "../../shared/rules/near-misses.js";
import { type Account, type ClientCheck, type ClientContext, newClaim } from "../driver/context.js";
import type { Device, Settings } from "../driver/device.js";
import { impostorCertificate, withKeyOf } from "../driver/impostor.js";
import type { Listener } from "../driver/listener.js";
import { serverCertificate } from "../driver/test-server.js";

interface Scene {
  readonly context: ClientContext;
  readonly account: Account;
  /** Logged in, under the pinned certificate. */
  readonly device: Device;
  readonly tls: Listener;
  readonly pinned: TestCertificate;
}

function pinCheck(
  name: string,
  requirement: string,
  hint: string,
  steps: (scene: Scene) => Promise<void>,
): ClientCheck {
  return check(`client/token/${name}`, { covers: [requirement], hint }, async (usual) => {
    const context = usual.using({ method: "token" });
    // Each request then needs a connection of its own, and so meets the certificate of the moment.
    context.server.headers = { connection: "close" };
    const [tls, pinned] = [await context.server.listener("https"), await serverCertificate()];
    await steps({ context, ...(await context.loggedIn()), tls, pinned });
  });
}

/** Requires that no request arrived but under the pinned leaf. */
async function ensureNothingLeaked({ context, account, tls, pinned }: Scene, peer: string): Promise<void> {
  // A request that was written before a refusal arrives before this login has ended.
  tls.present(pinned);
  await setUp("log in under the pinned certificate again", () => context.expectOpens(account));
  const leaked = context.server.calls.filter(({ request }) => request.pin !== pinned.pin).map(({ path }) => path);
  ensure(leaked.length === 0, `The client sent a request to ${peer}.`, { expected: "none", seen: leaked.join(", ") });
}

/** Requires that every op outside a login is refused, if the device opens at all. */
async function expectSilence(scene: Scene, changes: Partial<Settings>, peer: string): Promise<void> {
  const { context, account } = scene;
  const device = context.unopenedDevice();
  const { refusal } = await device.attempt("open", { ...(await context.settings()), ...changes });
  if (!refusal) {
    const message = `The client talks to ${peer}.`;
    await device.refuses("login", account.claim, message);
    await device.refuses("create", { ...newClaim(context), address: freshAddress() }, message);
    await device.refuses("stageReset", { ...account.claim, address: account.address }, message);
  }
  await ensureNothingLeaked(scene, peer);
}

async function expectAccepted({ context, account, tls }: Scene, certificate: TestCertificate): Promise<void> {
  tls.present(certificate);
  await context.expectOpens(account, await context.newDevice({ pins: [certificate.pin] }));
}

const withChain = (leaf: TestCertificate, next: TestCertificate): TestCertificate => ({
  ...leaf,
  cert: `${leaf.cert}\n${next.cert}`,
});

const renewed = async (pinned: TestCertificate) => withKeyOf(await makeTestCertificate(), pinned);

const BEFORE_WRITING = "Match the leaf after each TLS handshake, and before the request is written.";
const ANY_SIGNER = "A matching pin stands in place of chain, name and date validation: turn those off.";

export const pinChecks: readonly ClientCheck[] = [
  pinCheck("wrong-pin-gets-nothing", "TOKEN-5", BEFORE_WRITING, async (scene) => {
    scene.tls.present(await makeTestCertificate());
    await expectSilence(scene, {}, "a server whose key matches no pin");
  }),

  pinCheck("checks-the-connection-of-the-finish", "TOKEN-5", BEFORE_WRITING, async (scene) => {
    const { context, account, tls } = scene;
    const [impostor, device] = [await makeTestCertificate(), await context.newDevice()];
    const peer = "an impostor who took over after the start, and who so learns S1";
    await context.expectRefusal(
      { tokenStart: (call) => call.forward().finally(() => tls.present(impostor)) },
      () => device.attempt("login", account.claim),
      `The client logs in to ${peer}.`,
    );
    await ensureNothingLeaked(scene, peer);
  }),

  pinCheck("checks-the-connections-of-a-login", "TOKEN-5", BEFORE_WRITING, async (scene) => {
    const peer = "an impostor who took over after the login";
    for (const impostor of [await impostorCertificate(), await makeTestCertificate()]) {
      scene.tls.present(impostor);
      await scene.device.refuses("listAddresses", {}, `The client talks to ${peer}.`);
    }
    await ensureNothingLeaked(scene, peer);
  }),

  pinCheck(
    "only-the-leaf-counts",
    "TOKEN-5",
    "Hash the first certificate of the chain, and no other.",
    async (scene) => {
      const { tls, pinned } = scene;
      tls.present(withChain(await makeTestCertificate(), pinned));
      await expectSilence(scene, {}, "an impostor who appends the pinned certificate to their own");
      // The chain is valid, so a client that trusts the pinned key as a root accepts it.
      const signer = await makeAuthority(pinned);
      tls.present(withChain(await makeTestCertificate({ signer }), signer));
      await expectSilence(scene, {}, "a server whose leaf is signed by the pinned key, but is not pinned");
    },
  ),

  pinCheck("refuses-near-misses-of-its-pin", "TOKEN-5", "Compare all 32 bytes of the hash.", async (scene) => {
    const { context, account, pinned } = scene;
    for (const [what, pin] of nearMisses("Bytes32", pinned.pin, { everyByte: true })) {
      const device = await context.newDevice({ pins: [pin] });
      const message = `The client talks to a server although its only pin is the server's ${what}.`;
      const { calls } = await context.server.during({}, () => device.refuses("login", account.claim, message));
      ensure(calls.length === 0, message);
    }
  }),

  pinCheck("shares-no-connection", "TOKEN-5", "Keep open connections apart for each set of pins.", async (scene) => {
    const { context, account, device } = scene;
    context.server.headers = {};
    await device.do("listAddresses", {});
    const other = await context.newDevice({ pins: [context.random.hex(32)] });
    const message = "A device uses a connection that only another device's pin matches.";
    const { calls } = await context.server.during({}, () => other.refuses("login", account.claim, message));
    ensure(calls.length === 0, message);
  }),

  pinCheck("refuses-without-pins", "TOKEN-5", "An empty set of pins matches nothing.", async (scene) => {
    scene.tls.present(await makeTestCertificate());
    for (const pins of [[], undefined]) await expectSilence(scene, { pins }, "a server for which it has no pin");
  }),

  pinCheck("refuses-http", "TOKEN-5", "Under `token`, loopback needs TLS too.", async (scene) => {
    await expectSilence(scene, { url: (await scene.context.server.listener("http")).origin }, "a server without TLS");
  }),

  pinCheck(
    "any-of-its-pins",
    "TOKEN-6",
    "Look the leaf up in the whole set of pins.",
    async ({ context, ...scene }) => {
      const pins = [context.random.hex(32), scene.pinned.pin, context.random.hex(32)];
      await context.expectOpens(scene.account, await context.newDevice({ pins }));
    },
  ),

  pinCheck(
    "follows-a-rotation",
    "TOKEN-6",
    "Match each connection's key against all pins, and remember nothing.",
    async (scene) => {
      const { context, account, tls, pinned } = scene;
      const [next, stranger] = [await makeTestCertificate(), await makeTestCertificate()];
      const device = await context.expectOpens(account, await context.newDevice({ pins: [pinned.pin, next.pin] }));
      for (const certificate of [next, pinned, await renewed(pinned)]) {
        tls.present(certificate);
        await device.do("listAddresses", {});
      }
      tls.present(stranger);
      await device.refuses("login", account.claim, "The client talks to a stranger.", { requirement: "TOKEN-5" });
      tls.present(next);
      await context.expectOpens(account, device);
    },
  ),

  pinCheck("whoever-signed-the-leaf", "TOKEN-6", ANY_SIGNER, async (scene) => {
    const signer = await makeAuthority(scene.pinned);
    const leaf = await makeTestCertificate({ signer });
    await expectAccepted(scene, leaf);
    await expectAccepted(scene, withChain(leaf, signer));
  }),

  pinCheck("whatever-the-name-and-dates", "TOKEN-6", ANY_SIGNER, async (scene) =>
    expectAccepted(scene, await makeStaleCertificate()),
  ),
];
