import { fromHex, toHex } from "../../../../src/crypto/bytes.js";
import { setUp } from "../../../../src/harness/base/outcomes.js";
import { freshAddress, type Mailbox } from "../../../../src/harness/mail/mailbox.js";
import { NoAnswer } from "../../../../src/harness/network/http-client.js";
import type { Method, PlainRoute, RequestOf, SealedRoute } from "../../../../src/protocol/routes.js";
import type { StagedReset } from "../../driver/account.js";
import { RawBody } from "../../driver/api.js";
import type { Handshake } from "../../driver/handshake.js";
import type { Login } from "../../driver/login.js";
import type { Password } from "../../driver/password.js";
import { expectSuccess } from "../../driver/reply.js";
import type { Account, Server } from "../../driver/server.js";
import { userKey } from "../../driver/user-key.js";
import type { Ledger } from "./ledger.js";

/** Bodies that no route takes, and that keep the secrets of `body` readable. */
function malformed(body: object): unknown[] {
  const text = JSON.stringify(body);
  const eachField = (spoil: (value: unknown) => unknown) =>
    Object.entries(body).map(([field, value]) => ({ ...body, [field]: spoil(value) }));
  return [
    new RawBody(text.slice(0, -1)),
    ...eachField((value) => [value]),
    new RawBody(text.replace(/"([0-9a-f]{32,})"/g, '"$1g"')),
  ].filter((each) => !(each instanceof RawBody && each.text === text));
}

interface Stop {
  readonly moment?: string;
  readonly isLast?: boolean;
  readonly hook?: "advanceClock" | "restart" | "kill";
}

/** Takes accounts of one method through each route, and notes their secrets. It judges no refusal: other checks do. */
class SecretTour {
  constructor(
    readonly server: Server,
    readonly method: Method,
    readonly ledger: Ledger,
  ) {}

  /** Stops wherever the server holds other secrets than before, or a hook is due. */
  async *stops(): AsyncGenerator<Stop> {
    const { server } = this;
    const account = await this.#activeAccount({ withRefusals: true });
    const mailbox = server.newMailbox();
    await this.#add(account, mailbox, "an add");
    const code = await this.#add(account, mailbox, "a second add");
    const staged = await this.#stage(account);
    await this.#refuseLogin(account);
    await this.#refuseCodes(account, code, staged);
    await this.#startHandshake(account);
    yield { moment: "while codes and a handshake were open" };

    await this.#sealed(account.login, "verifyAddress", { address: mailbox.address, code });
    await account.tryVerify(mailbox, code);
    await this.#useLogin(account, mailbox);
    await this.#commit(account, staged);
    const useEnded = await this.#openOneOfEach(account);
    await this.#change(account);
    await useEnded();
    const leaving = await this.#activeAccount();
    const useDeleted = await this.#openOneOfEach(leaving);
    await leaving.login.call("logout", {});
    await leaving.login.send("keys", {});
    await (await this.#logIn(leaving)).call("deleteAccount", {});
    await useDeleted();
    const useExpired = await this.#openOneOfEach(account);
    yield { moment: "after a verify, a reset, a change, a logout and a delete" };

    if (server.target.hooks.advanceClock) {
      yield { hook: "advanceClock" };
      this.ledger.addLogin(await account.renewLogin(), `a login by ${this.method}`);
      await useExpired();
    }
    // These are still live when the server stops.
    await this.#openOneOfEach(account);
    yield { hook: "restart" };
    yield { moment: server.target.hooks.restart ? "after a restart" : "at the end", isLast: true };

    // A kill loses what is buffered, so it comes second, and with new writes to recover.
    if (!server.target.hooks.kill) return;
    await this.#openOneOfEach(await this.#activeAccount());
    yield { hook: "kill" };
  }

  /** Gives a function that uses the code, the staging, the handshake and the login, for when they are dead. */
  async #openOneOfEach(account: Account): Promise<() => Promise<void>> {
    const mailbox = this.server.newMailbox();
    const code = await this.#add(account, mailbox, "an add");
    const staged = await this.#stage(account);
    const login = await this.#logIn(account);
    const handshake = await this.#startHandshake(account);
    const proof = handshake?.prove(account.password);
    if (proof) this.ledger.addProof(proof, "a handshake that was left open");
    return async () => {
      if (handshake && proof) await handshake.finish(proof);
      await login.send("keys", {});
      await account.tryVerify(mailbox, code);
      await account.tryCommit(staged);
    };
  }

  #newPassword(from: string): Password {
    const password = this.server.newPassword({ method: this.method });
    this.ledger.addPassword(password, from);
    return password;
  }

  async #sendMalformed(route: PlainRoute, body: object): Promise<void> {
    for (const each of malformed(body)) await this.server.api.post(route, each);
    const padding = " ".repeat(this.server.discovery.limits.bodyBytes);
    // A server may close the connection on a body that it will not read.
    await this.server.api.post(route, { ...body, padding }).catch((error: unknown) => {
      if (!(error instanceof NoAnswer)) throw error;
    });
  }

  async #sealed<Name extends SealedRoute>(login: Login, route: Name, body: RequestOf<Name>): Promise<void> {
    for (const each of malformed(body)) await login.send(route, each);
    await login.call(route, body);
  }

  /** Well-formed requests whose record a server may or has to refuse. */
  #oddRecords({ credentials }: Password): object[] {
    return [
      { ...credentials, kdf: "unheard-of" },
      { ...credentials, srp: { s: "00".repeat(32), v: "00".repeat(256) } },
    ];
  }

  /** Only the first of a tour needs the requests that are refused. */
  async #activeAccount({ withRefusals = false } = {}): Promise<Account> {
    const account = this.server.draftAccount({ password: this.#newPassword("a create") });
    const { address, createRequest } = account;
    this.ledger.add("stored", "RUK", account.RUK);
    if (!withRefusals) {
      const code = await account.create();
      this.ledger.add("verify code", "the verify code of a create", code);
      await account.activate(code);
      this.ledger.addLogin(account.login, `a login by ${this.method}`);
      return account;
    }
    await this.#sendMalformed("create", createRequest);
    for (const credentials of this.#oddRecords(account.password))
      await this.server.api.post("create", { ...createRequest, credentials });
    await this.server.api.post("create", { ...createRequest, address: freshAddress() });
    await this.#sendReplaced(account);
    const code = await account.create();
    this.ledger.add("verify code", "the verify code of a create", code);
    this.ledger.addLogin(await account.renewLogin(), `a login by ${this.method}`);
    await account.tryChange(account.password.credentials);
    await account.login.call("verifyAddress", { address, code });
    await this.server.api.post("create", createRequest);
    return account;
  }

  /** A pending account that the next create replaces, from a request with a field that no schema names. */
  async #sendReplaced({ createRequest, mailbox }: Account): Promise<void> {
    const RUK = this.server.random.hex(32);
    this.ledger.add("stored", "the RUK of a replaced account", RUK);
    const { credentials } = this.#newPassword("a replaced account");
    const request = { ...createRequest, credentials, RUK, note: "unheard-of" };
    await expectSuccess(this.server.api.post("create", request), "a correct create");
    await mailbox.nextCode("verify");
  }

  async #startHandshake(account: Account): Promise<Handshake | undefined> {
    if (this.method === "token") return undefined;
    const handshake = await account.startHandshake(this.method);
    this.ledger.powersOfB.add(handshake.serverEphemeral(account.password));
    return handshake;
  }

  async #logIn(account: Account): Promise<Login> {
    const of = `a login by ${this.method}`;
    const handshake = await this.#startHandshake(account);
    const proof = handshake?.prove(account.password);
    if (proof) this.ledger.addProof(proof, of);
    else await this.server.api.post("tokenStart", { accountId: account.accountId });
    const login = await (handshake && proof ? handshake.complete(proof) : account.logIn());
    if (handshake && proof) await handshake.finish(proof);
    this.ledger.addLogin(login, of);
    return login;
  }

  async #refuseLogin(account: Account): Promise<void> {
    const { accountId, password } = account;
    const handshake = await this.#startHandshake(account);
    if (handshake) {
      const proof = handshake.prove(password);
      this.ledger.addProof(proof, "a finish with a wrong M1");
      await handshake.finish({ ...proof, M1: this.server.random.bytes(32) });
      await this.#sendMalformed("srpFinish", handshake.request(proof));
    } else {
      await this.#sendMalformed("tokenFinish", { accountId, S1: toHex(password.S1) });
      await this.server.api.post("tokenFinish", { accountId: freshAddress(), S1: toHex(password.S1) });
      await account.tryLogIn(this.#newPassword("a wrong password"));
    }
    await this.#logIn(account);
  }

  async #add(account: Account, mailbox: Mailbox, what: string): Promise<string> {
    const code = await account.add(mailbox, true);
    this.ledger.add("verify code", `the verify code of ${what}`, code);
    return code;
  }

  async #stage(account: Account): Promise<StagedReset> {
    const staged = await account.stage({ password: this.#newPassword("a staging") });
    this.ledger.add("staging", "a reset code", staged.request.code);
    this.ledger.add("staging", "a staging's secret", staged.request.secret);
    return staged;
  }

  /** Each request has a live secret beside a wrong value, or makes the server look at one. */
  async #refuseCodes(account: Account, code: string, staged: StagedReset): Promise<void> {
    const { api, random } = this.server;
    await account.tryVerify(this.server.newMailbox(), code);
    await account.tryCommit(staged, { code });
    await account.tryCommit(staged, { secret: random.hex(32) });
    await this.#sendMalformed("commitReset", staged.request);
    await api.send({ method: "POST", path: "/v1/reset/confirm", body: JSON.stringify(staged.request) }, "Empty");

    const decoy = { accountId: freshAddress(), address: freshAddress(), credentials: staged.password.credentials };
    await this.#sendMalformed("stageReset", decoy);
    for (const credentials of this.#oddRecords(staged.password))
      await api.post("stageReset", { ...decoy, accountId: freshAddress(), address: freshAddress(), credentials });
    const secret: unknown = Object((await api.post("stageReset", decoy)).value).secret;
    if (typeof secret === "string" && /^[0-9a-f]{64}$/.test(secret))
      this.ledger.add("staging", "a decoy staging's secret", fromHex(secret));
  }

  async #useLogin({ login, address: own }: Account, { address }: Mailbox): Promise<void> {
    await login.deliver("keys", (await login.send("keys", {})).envelope);
    await login.deliver("keys", await login.seal("keys", {}, { path: "/v1/logout" }));
    await login.call("markAddress", { address, recovery: false });
    await login.call("listAddresses", {});
    await login.send("addAddress", { address, recovery: true });
    await login.call("removeAddress", { address });
    // Each is refused by now, and a refusal may print the account or the login.
    for (const each of [address, own]) {
      await login.send("markAddress", { address: each, recovery: false });
      await login.send("removeAddress", { address: each });
    }
    await login.send("signCertificate", { address, publicKey: await userKey(), lifetimeSeconds: 60 });
    await login.call("signCertificate", { address: own, publicKey: await userKey(), lifetimeSeconds: 60 });
  }

  async #commit(account: Account, staged: StagedReset): Promise<void> {
    await account.commit(staged);
    this.ledger.addLogin(account.login, "a login after a reset");
    await account.tryCommit(staged);
  }

  async #change(account: Account): Promise<void> {
    const password = this.#newPassword("a change");
    const { credentials } = password;
    await account.tryChange(credentials, { previousWSUK: credentials.WSUK });
    for (const odd of this.#oddRecords(password)) await account.tryChange(odd);
    await this.#sealed(account.login, "changePassword", {
      previousWSUK: account.password.credentials.WSUK,
      credentials,
    });
    account.password = password;
  }
}

/** Tours with every method on offer, in step, and calls `look` at each moment. */
export async function tourSecrets(
  server: Server,
  ledger: Ledger,
  look: (moment: string, isLast: boolean) => Promise<void>,
): Promise<void> {
  const { hooks } = server.target;
  const { handshakeSeconds, loginSeconds, codeSeconds } = server.discovery.lifetimes;
  const tours = server.methods.map((method) => new SecretTour(server, method, ledger).stops());
  for (;;) {
    const [step] = await setUp("go through the routes", () => Promise.all(tours.map((tour) => tour.next())));
    if (!step || step.done) return;
    const { moment, isLast = false, hook } = step.value;
    if (moment) await look(moment, isLast);
    if (hook === "advanceClock") await hooks.advanceClock?.(Math.max(handshakeSeconds, loginSeconds, codeSeconds) + 2);
    else if (hook) await hooks[hook]?.();
  }
}
