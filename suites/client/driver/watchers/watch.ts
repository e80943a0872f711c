import { KeywrapError } from "../../../../src/crypto/errors.js";
import { parseIdentity, parsePassword } from "../../../../src/crypto/text.js";
import { Violation } from "../../../../src/harness/base/outcomes.js";
import type { Credentials } from "../../../../src/protocol/messages.js";
import type { Claim, Place, UserKeys } from "../belongings.js";
import type { EndedOp, Observer, Settings } from "../device.js";
import type { TestServer } from "../test-server.js";
import { type Draws, drawsIn, drawsInRecord } from "./draws.js";
import type { Leaks } from "./leaks.js";
import { Pins } from "./pins.js";
import { Repeats } from "./repeats.js";
import { SequenceNumbers } from "./sequence-numbers.js";
import type { WatchedOp, Watcher } from "./watcher.js";

/** Nothing, for input that the text rules forbid. */
function ifAllowed<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof KeywrapError) return undefined;
    throw error;
  }
}

function claimIn({ password, C }: EndedOp["fields"], typedId = ""): Claim | undefined {
  return ifAllowed(() => {
    const accountId = parseIdentity(typedId);
    if (C !== undefined) return C.length === 64 ? { accountId, C } : undefined;
    return parsePassword(password ?? "") && { accountId, password: password ?? "" };
  });
}

/** Holds all traffic of one server to the rules that no check may leave out. It keeps the first violation for later. */
export class Watch {
  /** Told of all that the client draws. */
  onDraws?: (draws: readonly Draws[], op: WatchedOp) => void;
  /** A SHOULD that a story found broken. It counts if the check ends with no other fault. */
  lapse?: Error;
  readonly #watchers: readonly Watcher[] = [new Pins(), new SequenceNumbers()];
  readonly #repeats = new Repeats();
  readonly #planted = new Map<string, UserKeys>();
  #callsSeen = 0;
  #violation?: Violation;

  constructor(
    readonly server: TestServer,
    readonly leaks: Leaks,
  ) {}

  knowOf({ claim, keys, record }: { claim: Claim; keys: UserKeys; record: Credentials }): void {
    this.#planted.set(parseIdentity(claim.accountId), keys);
    this.#repeats.knowOf({ ...drawsInRecord(record), ...keys });
    this.leaks.knowClaim(claim, record.kdf, record.srp?.s);
    this.leaks.knowKeys(keys);
  }

  /** For a new device. */
  observer(): Observer {
    let settings: Partial<Settings> = {};
    let loggedInTo: string | undefined;
    return {
      requireSound: () => this.server.requireSound(),
      see: async (ended) => {
        const { op, fields, reply } = ended;
        if (op === "open") settings = fields;
        if (op === "login" && reply.result) loggedInTo = fields.accountId;
        const calls = this.server.calls.slice(this.#callsSeen);
        this.#callsSeen += calls.length;
        const keys = fields.category && loggedInTo && this.#planted.get(parseIdentity(loggedInTo));
        const place = { ...fields, origin: fields.movedFrom ?? fields.origin } as Place;
        if (keys) ifAllowed(() => this.leaks.knowSite(keys, place));
        await this.#see({ ...ended, calls, settings, claim: claimIn(fields, fields.accountId ?? loggedInTo) });
      },
    };
  }

  requireNothingSeen(): void {
    if (this.#violation) throw this.#violation;
  }

  async #see(op: WatchedOp): Promise<void> {
    const draws = await drawsIn(op);
    this.#tellLeaks(op, draws);
    this.onDraws?.(draws, op);
    try {
      for (const watcher of this.#watchers) watcher.see(op);
      this.#repeats.see(op, draws);
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      this.#violation ??= error;
    }
  }

  #tellLeaks({ claim, calls, settings, reply, fields }: WatchedOp, draws: readonly Draws[]): void {
    const { leaks } = this;
    leaks.seeCalls(calls, settings.method === "token");
    if (reply.refusal) leaks.seeRefusal(`${reply.refusal.message ?? ""} ${reply.refusal.reason ?? ""}`);
    if (!claim) leaks.knowForbiddenPassword(fields.password ?? "");
    if (!claim) return;
    leaks.knowClaim(claim, "C" in claim ? "external" : "test");
    for (const { values, record } of draws) {
      leaks.knowKeys(values);
      if (record && record.kdf === settings.kdf) leaks.knowClaim(claim, record.kdf, values.s);
    }
  }
}
