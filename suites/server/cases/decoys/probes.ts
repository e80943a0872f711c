import { toHex } from "../../../../src/crypto/bytes.js";
import { N, PAD, type SrpMethod } from "../../../../src/crypto/srp.js";
import { PASSWORD_KDFS } from "../../../../src/crypto/stretch.js";
import { METHODS } from "../../../../src/protocol/routes.js";
import { KINDS } from "../../../shared/model/grants.js";
import { expectSuccess, type Reply } from "../../driver/reply.js";
import { ensureDistinct, repeat } from "../../driver/sampling.js";
import type { Server } from "../../driver/server.js";
import type { Probe } from "./likeness.js";
import { expectUsualAnswer, type Route } from "./routes.js";
import { handshakeIdOf } from "./stranger.js";

// No probe sends more than three wrong proofs or two valid stagings, so that a strict limit is not met.

/** SRP-11. */
export const HANDSHAKES_KEPT = KINDS.handshake.kept;

export const usualRequests =
  (routes: readonly Route[]): Probe =>
  async (stranger, kind) => {
    const answers: Record<string, Reply> = {};
    for (const route of routes) {
      const reply = await route.send(stranger);
      await expectUsualAnswer(route, kind, reply);
      answers[route.name] = reply;
    }
    return answers;
  };

export const unusualHandshakes =
  (method: SrpMethod): Probe =>
  async (stranger) => {
    const { server, subject } = stranger;
    const open = await repeat(HANDSHAKES_KEPT, () => handshakeIdOf(stranger.srpStart(method)));
    const [oldest = "", second = "", third = ""] = open;
    const lacking = METHODS.find((each) => each !== "token" && !server.methods.includes(each)) ?? "srp-unheard-of";
    return {
      [`a finish of the oldest of ${HANDSHAKES_KEPT} open handshakes`]: await stranger.srpFinish(oldest),
      "a second finish of one handshake": await stranger.srpFinish(oldest),
      "a finish with A = 0": await stranger.srpFinish(second, { A: toHex(PAD(0n)) }),
      "a finish after one with A = 0": await stranger.srpFinish(second),
      "a finish with A = N": await stranger.srpFinish(third, { A: toHex(PAD(N)) }),
      "a start with a method that is not offered": await stranger.post("srpStart", {
        accountId: subject.accountId,
        method: lacking,
      }),
    };
  };

/** A server may drop all but the newest, but then for a decoy too. */
export const crowdedHandshakes =
  (method: SrpMethod): Probe =>
  async (stranger) => {
    const open = await repeat(2 * HANDSHAKES_KEPT + 1, () => handshakeIdOf(stranger.srpStart(method)));
    const answers: Record<string, Reply> = {};
    for (const later of [HANDSHAKES_KEPT, 2 * HANDSHAKES_KEPT]) {
      answers[`a finish after ${later} later starts`] = await stranger.srpFinish(open.at(-1 - later) ?? "");
    }
    return answers;
  };

export const tokenLogin =
  (routes: readonly Route[]): Probe =>
  async (stranger, kind) => ({
    ...(await usualRequests(routes)(stranger, kind)),
    "a finish with a short S1": await stranger.tokenFinish(stranger.server.random.hex(31)),
  });

export const stagingAndCommit =
  (route: Route): Probe =>
  async (stranger, kind) => {
    const [first, second] = [await stranger.stage(), await stranger.stage()];
    const secrets = [];
    for (const reply of [first, second])
      secrets.push((await expectSuccess(reply, `${route.name} for ${kind.name}`)).secret);
    ensureDistinct(secrets, `staging secret for ${kind.name}`);
    const commit = { secret: secrets[0], code: stranger.server.random.hex(16) };
    return {
      "a staging": first,
      "a second staging": second,
      "a commit with a wrong code": await stranger.post("commitReset", commit),
      "a commit with a short code": await stranger.post("commitReset", { ...commit, code: commit.code.slice(2) }),
      "a second commit, with a long code": await stranger.post("commitReset", {
        ...commit,
        code: commit.code.repeat(2),
      }),
    };
  };

/** One for each step of validation that may come after the search for the account. */
function badRecords(server: Server): Record<string, object> {
  const { credentials } = server.newPassword();
  const { kdf, WSUK } = credentials;
  const srp = server.newPassword({ method: "srp-rfc5054" }).credentials;
  const token = server.newPassword({ method: "token" }).credentials;
  const withVerifier = (v: bigint) => ({ ...srp, srp: { ...srp.srp, v: toHex(PAD(v)) } });
  const { kdfs, wraps } = server.discovery;
  const unlistedKdf = [...PASSWORD_KDFS, "external"].find((each) => !kdfs.includes(each)) ?? "md5";
  return {
    "v = 1": withVerifier(1n),
    "v = N": withVerifier(N),
    "neither srp nor token": { kdf, WSUK },
    "both srp and token": { ...srp, ...token },
    "a WSUK that is too long": { ...credentials, WSUK: `${WSUK}00` },
    "a KDF that is not offered": { ...credentials, kdf: unlistedKdf },
    ...(!wraps.includes("bare") && { "a wrap that is not offered": server.newPassword({ wrap: "bare" }).credentials }),
    ...(!server.methods.includes("token") && { "a record for a method that is not offered": token }),
  };
}

export function badStagings(server: Server): Probe {
  const records = Object.entries(badRecords(server));
  return async (stranger) => {
    const answers: Record<string, Reply> = {};
    for (const [what, record] of records) answers[`a staging with ${what}`] = await stranger.stage(record);
    return answers;
  };
}
