import { SUITE_MAIL_DOMAIN } from "../../../../src/protocol/mail.js";
import type { Secret } from "../../driver/belongings.js";
import type { ClientContext } from "../../driver/context.js";
import { COSTLY_CLAIM } from "../../driver/records.js";
import type { AccountName } from "./steps.js";

export const PASSWORDS = 4;
/** These differ from password 3 only in case, a space, a compatibility form or their length. */
export const NEAR_MISSES_OF_3 = [5, 6, 7, 8];

/** What a user types is seldom the wire form. */
export const typed = (identity: string): string => ` ${identity.toUpperCase().normalize("NFD")}\t`;

const FIRST_SITES = [
  // These differ only in their port, scheme or subdomain.
  "https://site.example",
  "https://site.example:8443",
  "http://site.example",
  "https://a.site.example",
  // A URL parser may give these back in another form.
  "https://[2001:db8::1]:8443",
  "https://xn--fa-hia.example",
  "http://site.example:443",
];

export const siteOrigin = (site = 1): string => FIRST_SITES[site - 1] ?? `https://site-${site}.example`;

/** The names and passwords of a check's stories. They are few, so that few secrets have to be stretched and sought. */
export class Cast {
  readonly #secrets: readonly Secret[];

  constructor({ random, setup }: ClientContext) {
    const third = `Pa\u0308ss/${random.hex(8)}`;
    // Other checks have stretched the first two with a costly KDF already.
    const passwords = [
      COSTLY_CLAIM.password.normalize("NFC"),
      "another pässwörd",
      third,
      `Wo\u0308rd/${random.hex(8)}`,
    ];
    const nearMisses = [third.toLowerCase(), `${third} `, third.replace("/", "\uff0f"), third.slice(0, -1)];
    this.#secrets = [...passwords, ...nearMisses].map((password) =>
      setup.kdf === "external" ? { C: random.hex(32) } : { password },
    );
  }

  accountId(name: AccountName): string {
    return name === "A" ? COSTLY_CLAIM.accountId : `zo\u00eb-${name.toLowerCase()}`;
  }

  nameOf(accountId?: string): AccountName | undefined {
    return (["A", "B", "C"] as const).find((name) => this.accountId(name) === accountId);
  }

  address(name: string): string {
    return name === "a" ? this.accountId("A") : `${name}.\u00e9@${SUITE_MAIL_DOMAIN}`;
  }

  secret(number: number): Secret {
    return this.#secrets[number - 1] as Secret;
  }

  /** Another than this one. */
  numberAfter(secret?: Secret): number {
    return ((this.#secrets.indexOf(secret as Secret) + 1) % PASSWORDS) + 1;
  }
}
