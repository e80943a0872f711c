import { toHex } from "../../../src/crypto/bytes.js";
import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";

type Drawn = [name: string, requirement: string, value: string];

async function drawnByLogin(account: Account): Promise<Drawn[]> {
  const { password } = account;
  const drawn: Drawn[] = [];
  if (password.method !== "token") {
    const handshake = await account.startHandshake(password.method);
    drawn.push(["b", "SRP-6", `g^b = ${handshake.serverEphemeral(password).toString(16)}`]);
    drawn.push(["handshakeId", "SRP-11", handshake.started.handshakeId]);
  }
  const { loginId, K } = await account.renewLogin();
  return [...drawn, ["loginId", "LOGIN-1", loginId], ["K", "TOKEN-2", toHex(K)]];
}

/** Gives a function that has the server draw each kind of value, by the same requests each time. */
async function drawingAll(server: Server): Promise<() => Promise<Drawn[]>> {
  const [first, ...otherMethods] = server.methods;
  const [account, ...others] = await Promise.all([
    server.newAccount({ method: first }),
    ...otherMethods.map((method) => server.newAccount({ method })),
  ]);
  const { password } = account;
  const [pending, unknown] = [server.draftAccount(), server.draftAccount()];
  const mailbox = server.newMailbox();
  return async () => {
    const drawn: Drawn[] = [];
    for (const each of [account, ...others]) drawn.push(...(await drawnByLogin(each)));
    drawn.push(["verify code", "CODE-1", await pending.create()]);
    drawn.push(["verify code", "CODE-1", await account.add(mailbox, false)]);
    const { code, secret } = (await account.stage({ password })).request;
    drawn.push(["reset code", "CODE-1", code], ["staging secret", "RESET-1", secret]);
    // A server that gives no decoys has no secret here.
    const decoy: unknown = Object((await unknown.tryStage(password.credentials)).value).secret;
    return typeof decoy === "string" ? [...drawn, ["decoy's staging secret", "DECOY-3", decoy]] : drawn;
  };
}

export const drawsAnewAfterRestart = check(
  "server/restart/draws-new-values",
  {
    covers: ["CODE-1", "RESET-1", "SRP-6", "SRP-11", "LOGIN-1", "TOKEN-2", "DECOY-3"],
    hint: "A fixed seed, or a counter in memory, starts again. Draw from the platform's cryptographic generator.",
    exclusive: true,
    searches: true,
  },
  async (server) => {
    const restart = server.needHook("restart");
    const draw = await drawingAll(server);
    const met = new Set<string>();
    // Only after two restarts does the suite know that it saw the first draws of both lives.
    for (let life = 0; life < 2; life++) {
      await restart();
      for (const [name, requirement, seen] of await setUp("have values drawn after a restart", draw)) {
        const message = `One ${name} came twice${life > 0 ? ", before and after a restart" : ""}.`;
        ensure(!met.has(name + seen), message, { requirement, seen });
        met.add(name + seen);
      }
    }
  },
);
