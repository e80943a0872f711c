import { type AccountKeys, deriveAccountKeys } from "../../../../src/crypto/account-keys.js";
import type { Stretched } from "../../../../src/crypto/stretch.js";
import { parseAccountId, parsePassword } from "../../../../src/crypto/text.js";
import type { CheckScope } from "../../../../src/harness/checks/check.js";
import { Mailbox } from "../../../../src/harness/mail/mailbox.js";
import type { ServerTarget } from "../../../../src/harness/targets/server-target.js";
import type { CodePurpose } from "../../../../src/protocol/mail.js";
import type { RouteName } from "../../../../src/protocol/routes.js";
import type { Fact } from "../../model/facts.js";
import type { Owner, Setting } from "../../model/steps.js";
import { Cast, memoized } from "../cast.js";
import { Caller } from "./caller.js";
import { cachedStretch } from "./stretching.js";

/** One exchange of an owner's client, as the proxy recorded it. */
export interface Recorded {
  readonly who: Owner;
  readonly route?: RouteName;
  readonly status?: number;
  readonly request: Buffer;
  readonly response: Buffer;
  /** Both of them, with their headers. */
  readonly bytes: Buffer;
}

export type Derived = Stretched & AccountKeys;

/** All that is true in one history. The attacker gets a part of it only by a gain, or by finding it in stolen bytes. */
export class Scene extends Cast {
  readonly caller: Caller;
  readonly mailbox = memoized((name: string) => new Mailbox(this.address(name), this.server.deployment, this.scope));
  /** In hex, as the owners' clients gave them. */
  readonly userKeys = new Map<Fact, string>();
  readonly ciphertexts = new Map<number, Uint8Array>();
  readonly codes: { readonly address: string; readonly code: string }[] = [];
  readonly wire: Recorded[] = [];

  readonly #derived = memoized((who: Owner) =>
    memoized(async (password: string): Promise<Derived> => {
      const kdf = this.setting.stretch === "cheap" ? "test" : "standard";
      const stretched = await cachedStretch(parseAccountId(this.accountId(who)), parsePassword(password), kdf);
      return { ...stretched, ...deriveAccountKeys(stretched.C) };
    }),
  );

  constructor(
    readonly server: ServerTarget,
    readonly scope: CheckScope,
    setting: Setting,
    /** The name under which records are made. */
    readonly kdf: "test" | "standard",
  ) {
    super(setting);
    this.caller = new Caller(server, scope, setting, kdf);
  }

  derive(who: Owner, password: string): Promise<Derived> {
    return this.#derived(who)(password);
  }

  /** Waits for the next mail to an address of the model's. */
  async nextCode(address: string, purpose: CodePurpose): Promise<string> {
    const code = await this.mailbox(address).nextCode(purpose);
    this.codes.push({ address, code });
    return code;
  }
}
