import { randomBytes } from "node:crypto";
import { freshAddress, freshName } from "../../../src/harness/mail/mailbox.js";
import type { Item } from "../model/facts.js";
import { addressOf, type Owner, type Setting } from "../model/steps.js";

/** Makes each value when it is first asked for. */
export function memoized<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Value;
  };
}

export const freshPassword = (): string => `Pw-${randomBytes(9).toString("hex")}`;

/** The real names and secrets of one history. They are never seeded, so that it can run again on the same database. */
export class Cast {
  readonly address = memoized<string, string>(freshAddress);
  readonly password = memoized<number, string>(freshPassword);
  readonly accountId = memoized((who: Owner) =>
    this.setting.accountId === "address" ? this.address(addressOf({ who, slot: "first" })) : freshName(),
  );
  readonly #plaintext = memoized<number, string>(() => randomBytes(24).toString("hex"));

  constructor(readonly setting: Setting) {}

  /** In hex. */
  plaintext({ number }: Pick<Item, "number">): string {
    return this.#plaintext(number);
  }
}
