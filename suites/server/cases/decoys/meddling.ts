import { toHex } from "../../../../src/crypto/bytes.js";
import { N, PAD } from "../../../../src/crypto/srp.js";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import { expectSuccess } from "../../driver/reply.js";
import type { Account } from "../../driver/server.js";
import { srpMethodsOf } from "./routes.js";
import { handshakeIdOf, isPutOff, postingOnce, Stranger } from "./stranger.js";

/**
 * What a stranger can send about an active account, other than guesses. At the limit most of it gets a 429 before it
 * can clear anything, so it is sent on the way there. Other checks judge the answers.
 */
export async function meddle(account: Account): Promise<void> {
  const { server, createRequest } = account;
  const post = postingOnce(server);
  const stranger = new Stranger(server, account, post);
  const [method] = srpMethodsOf(server);
  for (const A of [0n, N]) {
    const start = method && (await stranger.srpStart(method));
    if (start?.status !== 200) continue;
    const handshakeId = await handshakeIdOf(start);
    await stranger.srpFinish(handshakeId, { M1: "" });
    // The second finds the handshake spent.
    for (let finish = 0; finish < 2; finish++) await stranger.srpFinish(handshakeId, { A: toHex(PAD(A)) });
  }
  if (server.methods.includes("token")) {
    await stranger.tokenStart();
    await stranger.tokenFinish("");
  }
  const staging = await stranger.stage();
  if (!isPutOff(staging)) {
    const { secret } = await expectSuccess(staging, "a correct staging");
    await post("commitReset", { secret, code: server.random.hex(16) });
  }
  await post("create", createRequest);
  await post("create", { ...createRequest, accountId: freshName() });
}
