import type { Request } from "../../../../shared/model/requests.js";
import type { Password } from "../../../../shared/model/state.js";
import type { Script } from "./script.js";

/** The steps of one account. `ask` words a request, and `does` takes it. */
export class Owner {
  constructor(
    readonly script: Script,
    readonly id: string,
    readonly firstAddress: string,
    /** Without it, the owner's own login. */
    readonly chosenLogin?: string,
  ) {}

  get login(): string {
    return this.chosenLogin ?? this.script.loginOf(this.id);
  }

  get password(): Password {
    return this.script.passwordOf(this.id);
  }

  readonly ask = {
    create: (password = this.script.newPassword(), RUK = this.script.newName("RUK"), address = this.firstAddress) =>
      ({ act: "create", accountId: this.id, address, password, RUK, gives: this.script.newName("code") }) as const,
    start: () => ({ act: "srpStart", accountId: this.id, gives: this.script.newName("handshake") }) as const,
    finish: (handshake: string, password = this.password) =>
      ({ act: "srpFinish", handshake, password, gives: this.script.newName("login") }) as const,
    token: (password = this.password) =>
      ({ act: "tokenFinish", accountId: this.id, password, gives: this.script.newName("login") }) as const,
    stage: (address = this.firstAddress, password = this.script.newPassword()) =>
      ({ act: "stageReset", accountId: this.id, address, password, gives: this.script.newName("staging") }) as const,
    commit: (secret: string, code = secret) => ({ act: "commitReset", secret, code }) as const,
    change: (password = this.script.newPassword(), previous = this.password) =>
      ({ act: "changePassword", login: this.login, previous, password }) as const,
    add: (address: string, recovery = true) =>
      ({ act: "addAddress", login: this.login, address, recovery, gives: this.script.newName("code") }) as const,
    verify: (address: string, code: string) => ({ act: "verifyAddress", login: this.login, address, code }) as const,
    mark: (address: string, recovery: boolean) =>
      ({ act: "markAddress", login: this.login, address, recovery }) as const,
    remove: (address: string) => ({ act: "removeAddress", login: this.login, address }) as const,
    sign: (address: string) => ({ act: "signCertificate", login: this.login, address }) as const,
    plain: (act: "keys" | "listAddresses" | "logout" | "deleteAccount") => ({ act, login: this.login }) as const,
  };

  /** The same account, on another device. */
  in(login: string): Owner {
    return new Owner(this.script, this.id, this.firstAddress, login);
  }

  /** Gives the name of the grant, if the request gives one. */
  does(request: Request): string {
    this.script.send(request);
    return "gives" in request ? request.gives : "";
  }

  /** Creates the account and verifies its address. */
  signUp(password?: Password, RUK?: string): this {
    this.does(this.ask.verify(this.firstAddress, this.does(this.ask.create(password, RUK))));
    return this;
  }

  addVerified(address: string, recovery = true): void {
    this.does(this.ask.verify(address, this.does(this.ask.add(address, recovery))));
  }

  reset(address?: string, password?: Password): void {
    this.does(this.ask.commit(this.does(this.ask.stage(address, password))));
  }
}

/** An ID that is an address, a username, and a username that starts with the other. */
export const ACCOUNT_IDS = ["a@", "bob", "bobby"] as const;
export const [FIRST, SECOND, THIRD, FOURTH] = ["a@", "b@", "c@", "d@"] as const;

/** They all have the same first address. */
export const ownersIn = (script: Script): Owner[] =>
  script.random.rotate(ACCOUNT_IDS).map((id) => new Owner(script, id, FIRST));

export const ownerIn = (script: Script): Owner => new Owner(script, script.random.pick(ACCOUNT_IDS), FIRST);
