import { setTimeout as sleep } from "node:timers/promises";
import { sha256 } from "@noble/hashes/sha2.js";
import { fromHex, randomBytes, toHex, utf8 } from "../crypto/bytes.js";
import { platform } from "../crypto/platform/index.js";
import { type CodePurpose, markCode } from "../protocol/mail.js";
import { ProblemError } from "../protocol/problems.js";
import type { Clock } from "./clock.js";
import type { Letter, Mailer } from "./mailer.js";
import type { Settings } from "./settings.js";
import type { StoredCode } from "./store/verifications.js";

const CODE_BYTES = 16;

const WORDING = {
  verify: { subject: "Verify your address", purpose: "verifies this address for an account" },
  reset: { subject: "Reset your password", purpose: "resets your password, which loses your Secure data," },
} as const;

interface Needs {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly mailer: Mailer;
}

/** Draws, mails and matches codes. See spec/mail.md. */
export class Codes {
  #lastMail = { milliseconds: 0, failed: false };

  constructor(private readonly needs: Needs) {}

  draw(): string {
    return toHex(randomBytes(CODE_BYTES));
  }

  /** A fast hash is enough for 128 random bits. */
  hash(secret: string): string {
    return toHex(sha256(utf8(secret)));
  }

  expiry(): number {
    return this.needs.clock.now() + 1000 * this.needs.settings.discovery.lifetimes.codeSeconds;
  }

  matches(stored: StoredCode, code: string): boolean {
    return (
      stored.expires > this.needs.clock.now() && platform.equal(fromHex(stored.codeHash), fromHex(this.hash(code)))
    );
  }

  /** It holds nothing that a stranger chose, not even the account ID. */
  compose(purpose: CodePurpose, to: string, code: string): Letter {
    const wording = WORDING[purpose];
    const lines = [
      `This code ${wording.purpose} at ${this.needs.settings.discovery.issuer}:`,
      markCode(purpose, code),
      "If you did not ask for it, ignore this mail and give the code to nobody.",
    ];
    return { to, subject: wording.subject, text: `${lines.join("\n\n")}\n` };
  }

  /** Callers store the code only after this, so that a dead relay changes nothing. */
  async mail(purpose: CodePurpose, address: string): Promise<Omit<StoredCode, "instance">> {
    const code = this.draw();
    await this.#useRelay(() => this.needs.mailer.send(this.compose(purpose, address, code)));
    return { address, codeHash: this.hash(code), expires: this.expiry() };
  }

  /** Takes about as long as a mail and fails like one, so that a decoy does not stand out. */
  async imitateMail(): Promise<void> {
    if (this.#lastMail.failed) await this.#useRelay(() => this.needs.mailer.probe());
    else await sleep(this.#lastMail.milliseconds);
  }

  async #useRelay(use: () => Promise<void>): Promise<void> {
    const start = performance.now();
    try {
      await use();
      this.#lastMail = { milliseconds: performance.now() - start, failed: false };
    } catch (cause) {
      this.#lastMail.failed = true;
      throw new ProblemError("unavailable", "The mail could not be sent, and nothing has changed", { cause });
    }
  }
}
