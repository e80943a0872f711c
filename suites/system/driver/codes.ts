import { once } from "node:events";
import { domainToASCII, domainToUnicode } from "node:url";
import { CouldNotRun, Violation } from "../../../src/harness/base/outcomes.js";
import type { Mail } from "../../../src/harness/mail/mail.js";
import { describeMail } from "../../../src/harness/mail/missing-mail.js";
import { wholeMail } from "../../../src/harness/mail/whole-mail.js";
import { seekerOf } from "../../../src/harness/search/encodings.js";
import { undoEntities } from "../../../src/harness/search/escapes.js";
import type { Line } from "./line.js";
import type { CodePurpose } from "./ops.js";
import type { CodeRule } from "./traits.js";

const POLL_MS = 100;
/** A shorter code may stand in another mail by chance. */
const UNIQUE_CODE_LENGTH = 16;
const MOST_SHOWN = 3;
/** The least wait for a mail that need not come. */
const GRACE_MS = 100;
/** Behind an interceptor, a client may wait for a mail that its server never sent. */
const MEDDLED_GRACE_MS = 2000;

/** What a run has seen of a system's mail. */
export class CodeHistory {
  /** For each purpose, whether a code has ever come, or the wait for the first was in vain. */
  readonly first = new Map<CodePurpose, "found" | CouldNotRun>();
  slowestMs = 0;
}

/** A mailer may lower the case, and write the domain in A-labels or in Unicode. */
const spellingsOf = (address: string): string[] =>
  [address, address.toLowerCase()].flatMap((form) => [
    form,
    ...[domainToASCII, domainToUnicode].map((convert) => form.replace(/[^@]*$/, (domain) => convert(domain) || domain)),
  ]);

function codeIn({ headers, text, html }: Mail, { header, pattern = "\\S+" }: CodeRule): string | undefined {
  const names = [header ?? []].flat().map((name) => name.toLowerCase());
  const places = header
    ? headers.filter(({ key }) => names.includes(key)).map(({ value }) => value)
    : [text, html.replaceAll("&amp;", "&"), undoEntities(html), undoEntities(html.replace(/<[^<>]*>/g, ""))];
  const match = places.map((place) => new RegExp(pattern).exec(place)).find(Boolean);
  return match?.[1] ?? match?.[0];
}

/** The codes that a system mails, from the sink or from the adapter. See spec/system.md#mail. */
export class Codes {
  constructor(
    readonly line: Line,
    readonly history: CodeHistory,
  ) {}

  /** Those that the sink holds by now, oldest first. */
  inSink(address: string, purpose: CodePurpose): string[] {
    return this.#mailsTo(address).flatMap((mail) => codeIn(mail, this.line.system.traits.codes[purpose]) || []);
  }

  #mailsTo(address: string): Mail[] {
    const { sink } = this.line.system.deployment;
    return [...new Set(spellingsOf(address))].flatMap((form) => sink.mailsTo(form));
  }

  /** Whom else the mails with this reset code were sent to, as far as the sink shows it. */
  otherRecipients(code: string, address: string): string[] {
    const { deployment, traits } = this.line.system;
    const [own, findCode] = [spellingsOf(address), seekerOf(code)];
    const holdsIt = (mail: Mail) =>
      codeIn(mail, traits.codes.reset) === code || (code.length >= UNIQUE_CODE_LENGTH && findCode(wholeMail(mail)));
    return deployment.sink.mails.flatMap((mail) => {
      const others = mail.recipients.filter((to) => !own.includes(to.toLowerCase()));
      return others.length > 0 && holdsIt(mail) ? others : [];
    });
  }

  /** All that have come by now, oldest first. */
  async all(address: string, purpose: CodePurpose): Promise<readonly string[]> {
    const { clients, scope } = this.line;
    if (!clients.offers("fetchCodes")) return this.inSink(address, purpose);
    const { result, refusal } = await clients.doerOf("fetchCodes").call(scope, "fetchCodes", { address, purpose });
    if (refusal) throw new CouldNotRun(`The adapter could not fetch the mail: ${refusal.message ?? "it refused"}`);
    return result.codes;
  }

  /** Call it before what causes the mail. It gives a function that waits for the code. */
  async expect(address: string, purpose: CodePurpose): Promise<() => Promise<string>> {
    const { length } = await this.all(address, purpose);
    return async () => {
      const { proxy, system } = this.line;
      const patience = proxy.intercept ? this.#grace(MEDDLED_GRACE_MS) : 1000 * system.deployment.mailSeconds;
      const code = await this.#await(address, purpose, length, patience);
      if (code) return code;
      throw proxy.intercept ? new Violation(`No ${purpose} code came.`) : this.#missing(address, purpose);
    };
  }

  /**
   * As `expect`, for a mail that need not come: it waits three times as long as the slowest one took. If one comes
   * later than that, the check ends without a verdict, since nobody has tried its code.
   */
  async allow(address: string, purpose: CodePurpose): Promise<() => Promise<string | undefined>> {
    const { length } = await this.all(address, purpose);
    const inSink = () => this.inSink(address, purpose).length;
    return async () => {
      const code = await this.#await(address, purpose, length, this.#grace(GRACE_MS));
      if (code) return code;
      this.line.scope.atEnd(() => {
        if (inSink() <= length) return;
        throw new CouldNotRun(`A ${purpose} code reached ${address} much later than others did, and was not tried.`);
      });
      return undefined;
    };
  }

  #grace(leastMs: number): number {
    return Math.max(leastMs, 3 * this.history.slowestMs);
  }

  async #await(address: string, purpose: CodePurpose, earlier: number, patienceMs: number) {
    const since = performance.now();
    for (let waited = 0; ; waited = performance.now() - since) {
      const code = (await this.all(address, purpose)).slice(earlier).at(-1);
      if (code) {
        this.history.first.set(purpose, "found");
        this.history.slowestMs = Math.max(this.history.slowestMs, waited);
        this.line.scope.record(`(the mailbox ${address})`).received = `the ${purpose} code ${code}`;
        return code;
      }
      const first = this.history.first.get(purpose);
      if (first instanceof CouldNotRun) throw first;
      if (waited > patienceMs) return undefined;
      await this.#nextMail();
    }
  }

  /** The sink tells of each mail. An adapter has to be asked again. */
  async #nextMail(): Promise<void> {
    const { sink } = this.line.system.deployment;
    await once(sink, "mail", { signal: AbortSignal.timeout(POLL_MS) }).catch(() => {});
    this.line.scope.signal.throwIfAborted();
  }

  #seen(address: string): string {
    if (this.line.clients.offers("fetchCodes")) return "no new code from `fetchCodes`";
    const own = this.#mailsTo(address);
    const shown = (own.length > 0 ? own : this.line.system.deployment.sink.mails).slice(-MOST_SHOWN).map(describeMail);
    return [...(own.length > 0 ? [] : ["no mail to this address"]), ...shown].join("; ");
  }

  #missing(address: string, purpose: CodePurpose): Error {
    const { sink, mailSeconds } = this.line.system.deployment;
    const missing = `No ${purpose} code reached ${address} in ${mailSeconds} s.`;
    if (this.history.first.get(purpose) === "found") return new Violation(missing, { seen: this.#seen(address) });
    const last = this.#mailsTo(address).at(-1);
    const advice = this.line.clients.offers("fetchCodes")
      ? "The adapter's `fetchCodes` has given none in this run."
      : last
        ? `Say where it stands with \`system.codes.${purpose}\` in \`hello\`. The last mail has the headers ` +
          `${last.headers.map(({ key }) => key).join(", ")} and starts: ${(last.text || last.html).slice(0, 300)}`
        : sink.mails.length > 0
          ? `Seen: ${this.#seen(address)}. A system that sends no such mail declares \`verify\` or \`reset\` as "none".`
          : `Point the server's SMTP at ${sink.host}:${sink.port}, or move the sink with --smtp-port. ` +
            'A system that sends no such mail declares `verify` or `reset` as "none".';
    const error = new CouldNotRun(`${missing} ${advice}`);
    this.history.first.set(purpose, error);
    return error;
  }
}
