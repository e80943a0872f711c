import { isDeepStrictEqual } from "node:util";
import { isObject } from "../../../../../src/crypto/bytes.js";
import { decodeSignedObject } from "../../../../../src/crypto/signed-object.js";
import { SALT_BYTES, SRP_METHODS, type SrpMethod } from "../../../../../src/crypto/srp.js";
import { PASSWORD_KDFS } from "../../../../../src/crypto/stretch.js";
import { SeededRandom } from "../../../../../src/harness/base/seeded-random.js";
import { freshName, type Mailbox } from "../../../../../src/harness/mail/mailbox.js";
import { SUITE_MAIL_DOMAIN } from "../../../../../src/protocol/mail.js";
import type { AddressEntry } from "../../../../../src/protocol/messages.js";
import type { Observation } from "../../../../shared/model/judge.js";
import type { Shown } from "../../../../shared/model/rule.js";
import type { Flags, Password as PasswordName } from "../../../../shared/model/state.js";
import { drawPassword, type Password } from "../../../driver/password.js";
import type { Server } from "../../../driver/server.js";

/** What a store, a key made of several parts or a saved file may choke on. */
const IN_ADDRESSES = ["", "", ".", "+", "'", "%_", "|", "&=", "/", "#", "é", "\u{1f511}"];
const IN_USERNAMES = [...IN_ADDRESSES, " ", '"', "\\", "\\n", ":", ",", ";", "/../", "\u2028"];

/** g is 2, so with a short x, v has zero bytes at both ends. */
const SHORT_X = { least: 300, hundreds: 15 };

/** Its last two digits are the password's number: with one x, two passwords would log in for each other. */
function shortX(number: number, random: SeededRandom): bigint | undefined {
  const hundreds = random.below(SHORT_X.hundreds);
  return number < 100 ? BigInt(SHORT_X.least + 100 * hundreds + number) : undefined;
}

type Difference = ReturnType<NonNullable<Observation["differs"]>>;

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Zeros at one end of a value, or at none. */
function withZeros(hex: string, random: SeededRandom): string {
  return random.pick([hex, hex, hex, `0000${hex.slice(4)}`, `${hex.slice(0, -4)}0000`]);
}

const listed = (entries: [string, Flags][]): string =>
  entries
    .map(([name, { verified, recovery }]) => `${name} (${verified ? "" : "un"}verified, ${recovery ? "" : "un"}marked)`)
    .sort()
    .join(", ") || "none";

/** The bytes behind the names of one history. Each depends on the seed and its own name, so shrinking keeps it. */
export class Cast {
  readonly mailboxes = new Map<string, Mailbox>();
  readonly #passwords = new Map<string, Password>();
  readonly #stem = freshName();

  constructor(
    readonly server: Server,
    readonly seed: string,
  ) {}

  random(name: string): SeededRandom {
    return new SeededRandom(this.seed, name);
  }

  /** One name that starts with another gives an ID that starts with the other. */
  accountId(name: string): string {
    if (name.endsWith("@")) return this.mailbox(name).address;
    return `${this.#stem}${this.random("usernames").pick(IN_USERNAMES)}${name}`;
  }

  mailbox(name: string): Mailbox {
    return remembered(this.mailboxes, name, () =>
      this.server.newMailbox(`${this.#stem}${this.random(name).pick(IN_ADDRESSES)}${name}${SUITE_MAIL_DOMAIN}`),
    );
  }

  RUK(name: string): string {
    const random = this.random(name);
    return withZeros(random.hex(32), random);
  }

  srpMethod(name: string): SrpMethod {
    return this.random(name).pick(SRP_METHODS.filter((method) => this.server.methods.includes(method)));
  }

  password({ number, kind, proofOf = number, WSUKOf = number }: PasswordName): Password {
    const proof = this.#drawn(proofOf, kind);
    return { ...proof, credentials: { ...proof.credentials, WSUK: this.#drawn(WSUKOf, kind).credentials.WSUK } };
  }

  #drawn(number: number, kind: PasswordName["kind"]): Password {
    const name = `${kind} password ${number}`;
    return remembered(this.#passwords, name, () => {
      const random = this.random(name);
      const { kdfs, wraps } = this.server.discovery;
      const drawn = drawPassword(random, {
        method: kind === "token" ? kind : this.srpMethod(name),
        kdf: random.pick([...PASSWORD_KDFS, "external" as const].filter((kdf) => kdfs.includes(kdf))),
        wrap: wraps.includes("bare") ? random.pick(["hmac", "hmac", "bare"] as const) : "hmac",
        s: Buffer.from(withZeros(random.hex(SALT_BYTES), random), "hex"),
        x: random.below(4) === 0 ? shortX(number, random) : undefined,
      });
      const { WSUK } = drawn.credentials;
      return {
        ...drawn,
        credentials: { ...drawn.credentials, WSUK: WSUK.slice(0, 2) + withZeros(WSUK.slice(2), random) },
      };
    });
  }

  /** How the body of a success differs from what the model says that it shows. */
  differs(shown: Shown, body: Record<string, unknown>): Difference {
    const compare = (what: string, expected: unknown, seen: unknown, label = ""): Difference =>
      isDeepStrictEqual(expected, seen) ? undefined : { what, expected: `${label}${expected}`, seen: String(seen) };
    if ("RUK" in shown) return compare("RUK", this.RUK(shown.RUK), body.RUK);
    if ("WSUKOf" in shown) {
      const label = `that of password ${shown.WSUKOf.number}: `;
      return compare("WSUK", this.password(shown.WSUKOf).credentials.WSUK, body.WSUK, label);
    }
    if ("startOf" in shown) {
      const { kdf, srp } = this.password(shown.startOf).credentials;
      const label = `that of password ${shown.startOf.number}: `;
      return (srp && compare("s", srp.s, body.s, label)) ?? compare("kdf", kdf, body.kdf, label);
    }
    if ("addresses" in shown) {
      const entries = (body.addresses as AddressEntry[]).map((entry): [string, Flags] => [
        this.#nameOf(entry.address),
        entry,
      ]);
      return compare("list of addresses", listed(Object.entries(shown.addresses)), listed(entries));
    }
    const principal = decodeSignedObject(String(body.certificate))?.claims.principal;
    return compare(
      "address in a certificate",
      this.mailbox(shown.certificateFor).address,
      isObject(principal) && principal.email,
    );
  }

  #nameOf(address: string): string {
    return [...this.mailboxes].find(([, mailbox]) => mailbox.address === address)?.[0] ?? address;
  }
}

/** Ordinary names and records, so that a history with one subject fails for no other. */
export class PlainCast extends Cast {
  readonly #usernames = new Map<string, string>();
  readonly #passwords = new Map<number, Password>();

  override accountId(name: string): string {
    return name.endsWith("@") ? this.mailbox(name).address : remembered(this.#usernames, name, freshName);
  }

  override mailbox(name: string): Mailbox {
    return remembered(this.mailboxes, name, () => this.server.newMailbox());
  }

  override RUK(name: string): string {
    return this.random(name).hex(32);
  }

  override password({ number }: PasswordName): Password {
    return remembered(this.#passwords, number, () => this.server.newPassword());
  }
}
