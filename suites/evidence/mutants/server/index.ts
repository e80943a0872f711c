import { referenceServerPlan } from "../../selftest/server-plan.js";
import type { Mutant } from "../mutant.js";
import { accountFaults } from "./accounts.js";
import { addressFaults } from "./addresses.js";
import { certificateFaults } from "./certificates.js";
import { changeFaults } from "./change.js";
import { channelFaults } from "./channel.js";
import { codeFaults } from "./codes.js";
import { decoyTellFaults } from "./decoy-tells.js";
import { decoyFaults } from "./decoys.js";
import { discoveryFaults } from "./discovery.js";
import { endingFaults } from "./endings.js";
import { expiryFaults } from "./expiry.js";
import type { Fault } from "./fault.js";
import { historyFaults } from "./histories.js";
import { httpFaults } from "./http.js";
import { limitFaults } from "./limits.js";
import { mailFaults } from "./mail.js";
import { recordFaults } from "./records.js";
import { resetFaults } from "./reset.js";
import { srpFaults } from "./srp.js";
import { formulaFaults } from "./srp-formulas.js";
import { storageFaults } from "./storage.js";
import { textFaults } from "./text.js";
import { tokenFaults } from "./token.js";

/** The reference mails before it answers, so a mail that is not there at once will never come. */
const MAIL_SECONDS = 0.2;

/** TLS costs time, so only a fault that needs `token` asks for it. */
function toMutant({ id, fault, breaks, breaksHonestPath, ...options }: Fault): Mutant {
  const plan = () => referenceServerPlan({ tls: false, mailSeconds: MAIL_SECONDS, ...options });
  return { id: `server/${id}`, fault, breaks, breaksHonestPath, plan };
}

export const serverMutants: readonly Mutant[] = [
  ...discoveryFaults,
  ...httpFaults,
  ...textFaults,
  ...srpFaults,
  ...formulaFaults,
  ...tokenFaults,
  ...channelFaults,
  ...accountFaults,
  ...recordFaults,
  ...changeFaults,
  ...endingFaults,
  ...addressFaults,
  ...codeFaults,
  ...resetFaults,
  ...mailFaults,
  ...certificateFaults,
  ...decoyFaults,
  ...decoyTellFaults,
  ...limitFaults,
  ...storageFaults,
  ...expiryFaults,
  ...historyFaults,
].map(toMutant);
