import { ensure } from "../../../../../src/harness/base/outcomes.js";
import { type CodePurpose, findCodes } from "../../../../../src/protocol/mail.js";
import type { Mailing } from "../../../../shared/model/judge.js";
import type { Request } from "../../../../shared/model/requests.js";
import type { Cast } from "./cast.js";

const mails = (request: Request): request is Request<"create" | "addAddress" | "stageReset"> =>
  "gives" in request && "address" in request;

/** The mail of one history: each code that the model predicts, and no other. */
export class Post {
  /** Of this server's codes, so that a guess looks like one. */
  codeBytes = 16;
  readonly #codes = new Map<string, string>();
  /** Mail that may or may not come, by the name of its code. */
  readonly #open = new Map<string, { address: string; purpose?: CodePurpose }>();

  constructor(readonly cast: Cast) {}

  /** Waits for the mail that a request has sent. A request that lost a race may have mailed before it knew. */
  async collect(request: Request, mailing: Mailing | undefined, isContested: boolean): Promise<void> {
    if (!mails(request)) return;
    const { gives, address } = request;
    if (mailing?.isSure) await this.#read(gives, address, mailing.purpose);
    else if (mailing || isContested) this.#open.set(gives, { address, purpose: mailing?.purpose });
  }

  async code(name: string): Promise<string | undefined> {
    const { address, purpose } = this.#open.get(name) ?? {};
    if (address && purpose && this.cast.mailbox(address).unread.length > 0) {
      this.#open.delete(name);
      await this.#read(name, address, purpose);
    }
    return this.#codes.get(name);
  }

  requireNoOther(): void {
    for (const [name, { unread }] of this.cast.mailboxes) {
      const allowed = [...this.#open.values()].filter(({ address }) => address === name).length;
      const text = unread[allowed]?.text;
      ensure(text === undefined, `A code was mailed to ${name}, though no step sends one.`, {
        requirement: findCodes("reset", text ?? "").length > 0 ? "RESET-2" : "MAIL-1",
        seen: text,
      });
    }
  }

  async #read(name: string, address: string, purpose: CodePurpose): Promise<void> {
    const mailbox = this.cast.mailbox(address);
    const code = await mailbox.nextCode(purpose);
    mailbox.source.sink.abridge(mailbox.address);
    ensure(![...this.#codes.values()].includes(code), "One code was mailed twice.", { requirement: "CODE-1" });
    this.#codes.set(name, code);
    this.codeBytes = code.length / 2;
  }
}
