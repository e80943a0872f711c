import { PASSWORD_KDFS } from "../../../../src/crypto/stretch.js";
import { setUp } from "../../../../src/harness/base/outcomes.js";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import { ROUTES, type SealedRoute } from "../../../../src/protocol/routes.js";
import { flipped } from "../../../shared/rules/near-misses.js";
import { RawBody } from "../../driver/api.js";
import { Login } from "../../driver/login.js";
import type { Reply } from "../../driver/reply.js";
import type { Account, Server } from "../../driver/server.js";
import { type Stop, sendHonestly, tour } from "../../driver/tour.js";
import { despiteEarlyClose, routesForLargeBodies } from "./sizes.js";

/** More adds than this cost too many mails for the sake of one answer. */
const MOST_ADDS = 20;

/** The changes to an honest request that provoke its route's own errors. */
function spoilers({ route, account }: Stop, honest: object): object[] {
  const { server, address } = account;
  const { random, discovery } = server;
  const stranger = server.newMailbox().address;
  const kdf = [...PASSWORD_KDFS, "external" as const].find((name) => !discovery.kdfs.includes(name));
  const unsupported = kdf && "credentials" in honest ? [{ credentials: server.newPassword({ kdf }).credentials }] : [];
  const own: Partial<Record<Stop["route"], object[]>> = {
    srpStart: [{ accountId: freshName() }],
    srpFinish: [{ handshakeId: random.hex(16) }, { M1: random.hex(32) }],
    tokenStart: [{ accountId: freshName() }],
    tokenFinish: [{ accountId: freshName() }, { S1: random.hex(32) }],
    stageReset: [{ accountId: freshName() }, { address: stranger }],
    commitReset: [{ code: random.hex(16) }, { secret: random.hex(32) }],
    changePassword: [{ previousWSUK: `01${random.hex(80)}` }],
    addAddress: [{ address }],
    verifyAddress: [{ code: random.hex(16) }],
    markAddress: [{ address: stranger }, { address, recovery: false }],
    removeAddress: [{ address: stranger }, { address }],
    signCertificate: [{ address: stranger }, { publicKey: { algorithm: "RS", n: "3", e: "3" } }],
  };
  // A rule on a value is often applied, and its error written, apart from the schema.
  const unruly = ["accountId", "address"]
    .filter((field) => field in honest)
    .slice(-1)
    .map((field) => ({ [field]: "A" }));
  return [...unsupported, ...unruly, ...(own[route] ?? [])];
}

/** From each step of the channel, and from the route when the account is pending. */
async function channelRefusals({ route: name, honestBody }: Stop, login: Login, pending: Account): Promise<Reply[]> {
  const route = name as SealedRoute;
  const { api } = login;
  const spent = await login.send(route, []);
  const forged = await login.seal(route, {});
  const isBarred = (ROUTES[route].problems as readonly string[]).includes("account-pending");
  return [
    spent,
    await login.deliver(route, spent.envelope),
    await login.deliver(route, { ...forged, sealed: flipped(forged.sealed, 1, 0) }),
    await new Login(api, api.scope.random.hex(16), login.K).send(route, {}),
    ...(isBarred ? [await pending.login.send(route, await honestBody())] : []),
  ];
}

async function refusalsOfAFullAccount(account: Account): Promise<Reply[]> {
  const { server, login } = account;
  const replies: Reply[] = [await server.api.post("create", account.createRequest)];
  const { addresses } = server.discovery.limits;
  for (let held = 1; addresses <= MOST_ADDS && held <= addresses; held++) {
    replies.push(await login.send("addAddress", { address: server.newMailbox().address, recovery: false }));
  }
  return replies;
}

export interface Answers {
  readonly replies: readonly Reply[];
  /** Those to a request that held a mailed code, and so may repeat it. */
  readonly echoes: readonly Reply[];
  /** Every address that was mailed a code while a later answer could have given it away. */
  readonly addresses: readonly string[];
}

/** Has each route give each kind of answer that it has. Whether each is the right one is for other checks to judge. */
export const everyAnswer = (server: Server): Promise<Answers> =>
  setUp("provoke every kind of answer", async () => {
    const { api, discovery } = server;
    const { account: pending } = await server.pendingAccount();
    const large = routesForLargeBodies(server);
    const [replies, echoes]: [Reply[], Reply[]] = [[], []];
    const addresses = new Set([pending.address]);
    await tour(server, async (stop) => {
      const { route, login, honestBody, send } = stop;
      const honest = await honestBody();
      if ("address" in honest) addresses.add(String(honest.address));
      replies.push(await api.post(route, new RawBody("{")), await api.post(route, {}));
      if (large.includes(route)) {
        const size = discovery.limits.bodyBytes + 1;
        const body = new RawBody("".padEnd(size));
        replies.push(await despiteEarlyClose(() => api.post(route, body, undefined, {})));
      }
      if (login) replies.push(...(await channelRefusals(stop, login, pending)));
      for (const spoiler of spoilers(stop, honest)) {
        const reply = await send({ ...honest, ...spoiler });
        replies.push(reply);
        if ("secret" in spoiler) echoes.push(reply);
      }
      const reply = await sendHonestly(stop);
      replies.push(reply);
      if ("code" in honest) echoes.push(reply);
      return reply;
    });
    replies.push(...(await refusalsOfAFullAccount(await server.newAccount())));
    return { replies, echoes, addresses: [...addresses] };
  });
