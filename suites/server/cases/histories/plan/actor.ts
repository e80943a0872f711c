import type { Request } from "../../../../shared/model/requests.js";
import type { Step } from "../steps.js";
import { Owner } from "./owner.js";
import type { Script } from "./script.js";

/** What a check says of one of its steps. The model has to agree, and knows the rest. */
export interface Claim {
  readonly succeeds: boolean;
  /** If it is not the check's first. */
  readonly requirement?: string;
}

/** An owner in a scripted history. A step that it `does` only sets the scene; the others are the check's subject. */
export class Actor extends Owner {
  constructor(
    script: Script,
    readonly claims: Map<Step, Claim>,
    id: string,
    firstAddress = id,
  ) {
    super(script, id, firstAddress);
  }

  /** Someone else, who has no account yet. */
  stranger(id = "z@", firstAddress = id): Actor {
    return new Actor(this.script, this.claims, id, firstAddress);
  }

  may(request: Request, requirement?: string): string {
    return this.#claim({ succeeds: true, requirement }, () => this.does(request));
  }

  mayNot(request: Request): void {
    this.#claim({ succeeds: false }, () => this.does(request));
  }

  mayLogIn(): string {
    return this.#claim({ succeeds: true }, () => this.script.logIn(this.id));
  }

  mayNotLogIn(password = this.password): void {
    this.#claim({ succeeds: false }, () => this.script.logIn(this.id, password));
  }

  maySignUp(): this {
    return this.#claim({ succeeds: true }, () => this.signUp());
  }

  /** Gives a login with the staging's password. */
  mayCommit(staging: string): string {
    this.may(this.ask.commit(staging));
    return this.mayLogIn();
  }

  getsKeys(login = this.login): void {
    this.may({ act: "keys", login });
  }

  getsAddresses(): void {
    this.may(this.ask.plain("listAddresses"));
  }

  /** A new device logs in, and gets the keys. */
  isIntact(): void {
    this.getsKeys(this.mayLogIn());
  }

  #claim<Result>(claim: Claim, write: () => Result): Result {
    const from = this.script.steps.length;
    const result = write();
    for (const step of this.script.steps.slice(from)) this.claims.set(step, claim);
    return result;
  }
}
