import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import type { Messages } from "../../../src/protocol/messages.js";
import type { Method, PlainRoute, ResponseOf, RouteName, SealedRoute } from "../../../src/protocol/routes.js";
import type { AccountOptions } from "./account.js";
import type { Handshake, Proof } from "./handshake.js";
import { type Carriage, Login } from "./login.js";
import type { Password } from "./password.js";
import { expectSuccess, type Reply } from "./reply.js";
import type { Account, Server } from "./server.js";
import { userKey } from "./user-key.js";

/** One route, at a moment when an honest request to it would succeed. */
export interface Stop {
  readonly route: RouteName;
  readonly account: Account;
  /** Of a sealed route. */
  readonly login?: Login;
  /** Ask again for each request: a refused finish may have spent its handshake. */
  honestBody(): Promise<object>;
  send(body: unknown, carriage?: Carriage): Promise<Reply>;
}

/** The values that a tour uses, where they are not ordinary ones. */
export interface Itinerary extends Pick<AccountOptions, "accountId" | "mailbox" | "RUK"> {
  /** That of the create and the change, and that of the reset. */
  readonly methods?: readonly [Method, Method];
  readonly secondAddress?: string;
  newPassword?(method: Method): Password;
}

/** Sends what it likes, and last an honest request, whose reply it gives. */
export type Visitor = (stop: Stop) => Promise<Reply>;

export const sendHonestly: Visitor = async ({ honestBody, send }) => send(await honestBody());

/** Takes one account through its life, and so through every route on offer. `what` names the honest requests. */
export async function tour(
  server: Server,
  visit: Visitor,
  what = "a correct request",
  itinerary: Itinerary = {},
): Promise<void> {
  const { api, methods } = server;
  // By default the reset moves to the last method on offer, so that the token routes are visited too.
  const [firstMethod, lastMethod] = itinerary.methods ?? [methods[0], methods.at(-1) ?? methods[0]];
  const { newPassword = (method) => server.newPassword({ method }) } = itinerary;
  const account = server.draftAccount({ ...itinerary, password: newPassword(firstMethod) });

  async function stopAt<Name extends RouteName>(
    route: Name,
    stop: Omit<Stop, "route" | "account">,
  ): Promise<ResponseOf<Name>> {
    const result: Messages[keyof Messages] = await expectSuccess(visit({ route, account, ...stop }), what);
    return result as ResponseOf<Name>;
  }
  const posting =
    (route: PlainRoute): Stop["send"] =>
    (sent, carriage) =>
      api.post(route, sent, undefined, carriage?.framing);
  const plain = <Name extends PlainRoute>(route: Name, body: object) =>
    stopAt(route, { honestBody: async () => body, send: posting(route) });
  const sealed = <Name extends SealedRoute>(login: Login, route: Name, body: object = {}) =>
    stopAt(route, {
      login,
      honestBody: async () => body,
      send: (sent, carriage) => login.send(route, sent, undefined, carriage),
    });

  async function logIn(): Promise<Login> {
    const { accountId, password } = account;
    if (password.method === "token") {
      await plain("tokenStart", { accountId });
      const { loginId, K } = await plain("tokenFinish", { accountId, S1: toHex(password.S1) });
      return new Login(api, loginId, fromHex(K));
    }
    const { method } = password;
    await plain("srpStart", { accountId, method });
    let proof: Proof | undefined;
    const honestBody = async (): Promise<object> => {
      const handshake: Handshake = await account.startHandshake(method);
      proof = handshake.prove(password);
      return handshake.request(proof);
    };
    const { loginId } = await stopAt("srpFinish", { honestBody, send: posting("srpFinish") });
    return new Login(api, loginId, proof?.K ?? new Uint8Array());
  }

  const { accountId, address, mailbox } = account;
  const other = itinerary.secondAddress ?? server.newMailbox().address;
  await plain("create", account.createRequest);
  const login = await logIn();
  await sealed(login, "verifyAddress", { address, code: await mailbox.nextCode("verify") });
  const { WSUK: previousWSUK } = await sealed(login, "keys");
  await sealed(login, "addAddress", { address: other, recovery: false });
  await sealed(login, "markAddress", { address: other, recovery: true });
  await sealed(login, "listAddresses");
  await sealed(login, "removeAddress", { address: other });
  await sealed(login, "signCertificate", { address, publicKey: await userKey(), lifetimeSeconds: 60 });
  await sealed(login, "changePassword", { previousWSUK, credentials: newPassword(firstMethod).credentials });
  await sealed(login, "logout");

  account.password = newPassword(lastMethod);
  const { secret } = await plain("stageReset", { accountId, address, credentials: account.password.credentials });
  await plain("commitReset", { secret, code: await mailbox.nextCode("reset") });
  await sealed(await logIn(), "deleteAccount");
}
