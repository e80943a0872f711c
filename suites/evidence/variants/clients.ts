import type { Plan } from "../../../src/harness/runs/plan.js";
import { type ClientChanges, clientPlan } from "../selftest/client-plan.js";
import { forgetful } from "./client/forgetful.js";
import { minimal, tokenOnly } from "./client/narrow.js";
import { otherWire } from "./client/other-wire.js";
import { persistent } from "./client/persistent.js";
import { tenacious } from "./client/tenacious.js";

/** A client that conforms, and differs from the reference where the specification leaves it free. */
interface ClientVariant {
  readonly id: string;
  readonly differs: string;
  plan(): Plan;
}

const variant = (id: string, differs: string, changes: ClientChanges): ClientVariant => ({
  id: `client/${id}`,
  differs,
  plan: () => clientPlan(changes),
});

export const clientVariants: readonly ClientVariant[] = [
  variant(
    "forgetful",
    "It fetches the keys as it logs in, and drops its login and its staged secret whenever it may.",
    forgetful,
  ),
  variant(
    "persistent",
    "It sends a failed request again, logs in again by itself, fetches the keys for each use, and remembers a move.",
    persistent,
  ),
  variant(
    "tenacious",
    "It runs a failed op up to three times with new keys, logs in again with each password that may be right, keeps its connections and stretched keys, and logs its failures.",
    tenacious,
  ),
  variant(
    "other-wire",
    "It reads discovery, sends chunked and indented JSON with extra fields, counts in leaps near 2^53, and has a 512-bit a.",
    otherWire,
  ),
  variant(
    "minimal",
    "It has `srp-plain-k`, the required ops and nothing else, defaults to `strong`, and answers in upper-case hex.",
    minimal,
  ),
  variant(
    "token-only",
    "It has only `token`, keeps its TLS connections open, and finds a bad configuration only at the first op.",
    tokenOnly,
  ),
];
