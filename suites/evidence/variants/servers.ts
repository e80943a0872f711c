import type { Plan } from "../../../src/harness/runs/plan.js";
import { referenceServerPlan } from "../selftest/server-plan.js";
import { durableSessions, eagerSweeps, earlierCodesLast, lenient, otherErrors } from "./server/choices.js";
import { codesInLinks, lateMail, multipartMail, notices, quotedPrintableMail } from "./server/mail.js";
import { otherCertificates, terseErrors, wordyAnswers } from "./server/messages.js";
import { leastOffer, mostOffer, onlyMethod } from "./server/offers.js";
import { behindProxy } from "./server/proxy.js";
import { limitByClient, sheddingAtRandom, sheddingLoad, strictLimit, tightQuotas } from "./server/throttling.js";
import { combine, type Trait } from "./server/trait.js";

/** A server that conforms, and differs from the reference where the specification leaves it free. */
interface ServerVariant {
  readonly id: string;
  readonly differs: string;
  plan(): Plan;
}

const variant = (id: string, differs: string, traits: Trait[]): ServerVariant => ({
  id: `server/${id}`,
  differs,
  plan: () => referenceServerPlan(combine(traits)),
});

export const serverVariants: readonly ServerVariant[] = [
  variant("least", "It has `srp-rfc5054` alone, the least lists, lifetimes and limits, and errors of two fields.", [
    onlyMethod("srp-rfc5054"),
    leastOffer,
    terseErrors,
    eagerSweeps,
  ]),
  variant("most", "It has `srp-plain-k` alone, the greatest lifetimes and limits, and keeps pending accounts.", [
    onlyMethod("srp-plain-k"),
    mostOffer,
    lenient,
  ]),
  variant("token-only", "It has `token` alone, and no SRP routes.", [onlyMethod("token")]),
  variant("wordy", "Its answers and certificates have more fields, in another order and another form of JSON.", [
    wordyAnswers,
    otherCertificates,
  ]),
  variant("behind-a-proxy", "It has a base path, sends slow and chunked answers, and refuses a foreign host.", [
    behindProxy,
  ]),
  variant("shedding-load", "It answers one request in seven with an unsealed 429, and more with a sealed one.", [
    sheddingLoad,
  ]),
  variant("tight-quotas", "After two wrong passwords, stagings or mails, it allows one a second.", [tightQuotas]),
  variant("strict-limit", "It allows an account five wrong passwords in 15 minutes, and sheds load at random.", [
    strictLimit,
    sheddingAtRandom,
  ]),
  variant("limit-by-client", "It shuts a client out for an hour that goes on guessing at the limit.", [limitByClient]),
  variant("late-mail", "Its mail is late and out of order, among notices that hold no code.", [notices, lateMail]),
  variant("multipart-mail", "Its mail is multipart and base64, with a code of 32 bytes in two links.", [
    multipartMail,
    codesInLinks,
  ]),
  variant("quoted-printable-mail", "Its mail is quoted-printable, with line breaks inside the code.", [
    quotedPrintableMail,
  ]),
  variant("other-errors", "It names the other error wherever it has a choice.", [otherErrors]),
  variant("durable", "Its logins and handshakes outlive a restart, and its verify codes a newer one.", [
    durableSessions,
    earlierCodesLast,
  ]),
  variant("mixed/srp", "It has one SRP method, the least limits, a proxy, other errors and durable logins.", [
    onlyMethod("srp-plain-k"),
    leastOffer,
    wordyAnswers,
    behindProxy,
    otherErrors,
    durableSessions,
    quotedPrintableMail,
  ]),
  variant("mixed/token", "It has `token` alone, sheds load, and sends late multipart mail and other certificates.", [
    onlyMethod("token"),
    terseErrors,
    otherCertificates,
    sheddingLoad,
    earlierCodesLast,
    multipartMail,
    codesInLinks,
    lateMail,
  ]),
];
