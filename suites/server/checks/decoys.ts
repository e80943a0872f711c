import { GROUP_BYTES, SALT_BYTES } from "../../../src/crypto/srp.js";
import { ensure, ensureEqual } from "../../../src/harness/base/outcomes.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import { DEATHS, expectNoGuessJudged } from "../cases/decoys/dead-handshakes.js";
import { expectLikeReal } from "../cases/decoys/likeness.js";
import {
  badStagings,
  crowdedHandshakes,
  stagingAndCommit,
  tokenLogin,
  unusualHandshakes,
  usualRequests,
} from "../cases/decoys/probes.js";
import { loginRoutes, routesOf, srpMethodsOf, stagingRoute } from "../cases/decoys/routes.js";
import { alikeIds, decoyStart, earlySalts, publicDigests } from "../cases/decoys/salts.js";
import { handshakeIdOf, Stranger } from "../cases/decoys/stranger.js";
import {
  deleteAccount,
  forLongRuns,
  type Kind,
  loginDecoys,
  methodOfOtherRecord,
  REAL,
  UNKNOWN_ADDRESS,
} from "../cases/decoys/subjects.js";
import { MARGIN_MS, Stopwatch } from "../cases/decoys/timing.js";
import { ensureNoTinyExponent, expectFreshAndFull, expectSameForm } from "../cases/decoys/values.js";
import { expectRefusal, expectSuccess } from "../driver/reply.js";
import { ensureDistinct } from "../driver/sampling.js";
import { serverCheck as check, type Server } from "../driver/server.js";

const _DECOY_1 = { requirement: "DECOY-1" };
const ONE_PATH = "Let a decoy take the same steps as the real thing, with a made-up record.";
const SALT_HINT = "Use HMAC(server secret, ID), over the ID's exact bytes and nothing else.";
const STAGING_SECRET_BYTES = 32;
const MONTH_SECONDS = 32 * 86_400;

const saltOf = async (server: Server, accountId: string, method = server.needSrp()): Promise<string> =>
  (await decoyStart(server, accountId, method)).started.s;

export const decoyChecks = [
  check("server/decoy/srp-login-looks-real", { covers: ["DECOY-1"], hint: ONE_PATH }, async (server) => {
    const method = server.needSrp();
    const routes = srpMethodsOf(server).flatMap((each) => loginRoutes(server, each));
    await expectLikeReal(server, method, loginDecoys(server, method), usualRequests(routes));
  }),

  check("server/decoy/handshakes-act-real", { covers: ["DECOY-1"], hint: ONE_PATH }, async (server) => {
    const method = server.needSrp();
    const decoys = forLongRuns(server, loginDecoys(server, method));
    await expectLikeReal(server, method, decoys, unusualHandshakes(method));
    await expectLikeReal(server, method, [UNKNOWN_ADDRESS], crowdedHandshakes(method));
  }),

  check("server/srp/dead-handshake-judges-no-guess", { covers: ["SRP-16"] }, async (server) => {
    const method = server.needSrp();
    for (const death of DEATHS) await expectNoGuessJudged(server, method, death);
  }),

  check("server/decoy/start-values-look-real", { covers: ["DECOY-1"], hint: ONE_PATH }, async (server) => {
    const first = server.needSrp();
    const methods = srpMethodsOf(server);
    const decoys = forLongRuns(server, loginDecoys(server, first));
    for (const [index, kind] of decoys.entries()) {
      const method = methods[index % methods.length] ?? first;
      const { accountId } = await kind.make(server, method);
      const start = () => decoyStart(server, accountId, method);
      const what = `B for ${kind.name}`;
      ensureNoTinyExponent((await start()).B, method, what);
      await expectFreshAndFull(async () => (await start()).started.B, GROUP_BYTES, what, "DECOY-1");
    }
    const handshakeIds = async (kind: Kind) => {
      const stranger = new Stranger(server, await kind.make(server, first));
      return () => handshakeIdOf(stranger.srpStart(first));
    };
    await expectSameForm(
      server,
      await handshakeIds(REAL),
      await handshakeIds(UNKNOWN_ADDRESS),
      "handshakeId of a decoy",
    );
  }),

  check("server/decoy/token-login-looks-real", { covers: ["DECOY-1"], hint: ONE_PATH }, async (server) => {
    const method = server.need("token");
    await expectLikeReal(server, method, loginDecoys(server, method), tokenLogin(loginRoutes(server, method)));
  }),

  check("server/decoy/salt-is-stable", { covers: ["DECOY-2"], hint: SALT_HINT }, async (server) => {
    const method = server.needSrp();
    const accountId = freshAddress();
    const s = await saltOf(server, accountId);
    const expectSame = async (when: string) => {
      for (const each of srpMethodsOf(server)) {
        ensureEqual(await saltOf(server, accountId, each), s, `A decoy s changed ${when}.`);
      }
    };
    await expectSame("between two starts");
    const stranger = new Stranger(server, { accountId, address: accountId });
    await stranger.srpFinish(await handshakeIdOf(stranger.srpStart(method)));
    await stranger.stage();
    await expectSame("with a wrong proof and a staging");
    const mailbox = server.newMailbox(accountId);
    const account = await server.newAccount({ method, mailbox });
    const other = methodOfOtherRecord(server, method);
    if (other) {
      await account.change(server.newPassword({ method: other }));
      await expectSame("once the ID had an account with a token record");
    }
    await deleteAccount(account);
    await expectSame("once an account with that ID was made and deleted");
    earlySalts.set(server.target, { accountId, s });
  }),

  check("server/decoy/salt-is-unpredictable", { covers: ["DECOY-2"], hint: SALT_HINT }, async (server) => {
    const idsBySalt = new Map<string, string>();
    for (const accountId of alikeIds()) {
      const s = await saltOf(server, accountId);
      ensure(!idsBySalt.has(s), "Two IDs have the same decoy s.", { seen: `${idsBySalt.get(s)} and ${accountId}` });
      idsBySalt.set(s, accountId);
    }
    const unused = [...idsBySalt.keys()];
    const draw = async () => unused.pop() ?? saltOf(server, freshAddress());
    await expectFreshAndFull(draw, SALT_BYTES, "decoy s", "DECOY-2");
    const accountId = freshAddress();
    const s = await saltOf(server, accountId);
    ensureDistinct([s.slice(0, SALT_BYTES), s.slice(SALT_BYTES)], "half of a decoy s");
    for (const [formula, hex] of publicDigests(accountId, [server.discovery.issuer])) {
      ensure(!hex.startsWith(s), `A decoy s is ${formula}, which anyone can compute.`);
    }
  }),

  check("server/decoy/staging-looks-real", { covers: ["DECOY-3"], hint: ONE_PATH }, async (server) => {
    const route = stagingRoute(server);
    await expectLikeReal(server, route.method, route.decoys, stagingAndCommit(route));
    const draw = async () => {
      const stranger = new Stranger(server, await UNKNOWN_ADDRESS.make(server, route.method));
      return (await expectSuccess(stranger.stage(), "a staging for an unknown account")).secret;
    };
    await expectFreshAndFull(draw, STAGING_SECRET_BYTES, "secret of a decoy", "DECOY-3");
  }),

  check(
    "server/decoy/staging-is-validated-like-real",
    { covers: ["DECOY-3"], hint: "Validate the whole request before the account is looked up." },
    async (server) => {
      const { method, decoys } = stagingRoute(server);
      await expectLikeReal(server, method, decoys, badStagings(server));
    },
  ),
];

export const lateDecoyChecks = [
  check("server/decoy/ages-like-real", { covers: ["DECOY-1", "DECOY-2"], exclusive: true }, async (server) => {
    const advance = server.needHook("advanceClock");
    const method = server.needSrp();
    const stranger = new Stranger(server, await UNKNOWN_ADDRESS.make(server, method));
    const { accountId } = stranger.subject;
    const [young, old] = [await decoyStart(server, accountId), await decoyStart(server, accountId)];
    const { handshakeSeconds } = server.discovery.lifetimes;
    const hint = "Keep decoy handshakes in the table of the real ones, for as long.";
    const half = Math.floor(handshakeSeconds / 2);
    await advance(half);
    const what = `the finish of a decoy after ${half} of its ${handshakeSeconds} s`;
    await expectRefusal(young.finish(young.prove(server.newPassword({ method }))), "invalid-proof", what, { hint });
    await advance(handshakeSeconds - half + 2);
    const late = stranger.srpFinish(old.started.handshakeId);
    await expectRefusal(late, "invalid-handshake", "the finish of a decoy that has expired", { hint });
    await advance(MONTH_SECONDS);
    const details = { requirement: "DECOY-2", hint: SALT_HINT };
    ensureEqual(await saltOf(server, accountId), old.started.s, "A decoy s changed within a month.", details);
  }),

  // Alone, since the work of other checks would hide a gap.
  check(
    "server/decoy/takes-as-long-as-real",
    {
      covers: ["DECOY-5"],
      hint: "Do the same work for a decoy, such as the arithmetic and a write to the disk, and mail after the answer.",
      exclusive: true,
      searches: true,
    },
    async (server) => {
      const stopwatch = new Stopwatch(server);
      for (const route of routesOf(server)) await stopwatch.expectSameTime(route);
      return (
        `No gap of over ${MARGIN_MS} ms in ${stopwatch.pairs} pairs. In this run's noise, one of ` +
        `${stopwatch.visibleGap} ms or more would have shown. The odds of a false alarm are under one in a billion.`
      );
    },
  ),
];
