import { GUESS, GUESSED_PASSWORD } from "../../../shared/model/requests.js";
import type { Password } from "../../../shared/model/state.js";
import type { LogIn, Send, Step } from "./steps.js";

/** A step that was taken, and what came of it. */
export interface Taken {
  readonly step: Step;
  outcome?: string;
}

function password({ number, kind, proofOf, WSUKOf }: Password): string {
  if (number === GUESSED_PASSWORD) return `a wrong ${kind} password`;
  const shared = (proofOf && ` (${proofOf} with a new WSUK)`) ?? (WSUKOf && ` (with the WSUK of ${WSUKOf})`) ?? "";
  return `${kind} password ${number}${shared}`;
}

const marked = (recovery: boolean): string => (recovery ? "for recovery" : "not for recovery");
const partOf = (part: string, name: string): string =>
  name.startsWith(part) || name === GUESS ? name : `the ${part} of ${name}`;

function deed(step: Send | LogIn): string {
  switch (step.act) {
    case "create":
      return `create "${step.accountId}" with ${step.address} and ${password(step.password)}, for ${step.gives}`;
    case "logIn":
    case "tokenFinish":
      return `log in to "${step.accountId}" with ${password(step.password)}, for ${step.gives}`;
    case "srpStart":
      return `start ${step.gives} for "${step.accountId}"`;
    case "srpFinish":
      return `finish ${step.handshake} with ${password(step.password)}, for ${step.gives}`;
    case "tokenStart":
      return `start a token login for "${step.accountId}"`;
    case "stageReset":
      return `make ${step.gives} of "${step.accountId}" through ${step.address}, to ${password(step.password)}`;
    case "commitReset":
      if (step.secret === step.code && step.code !== GUESS) return `commit ${step.secret}`;
      return `commit with ${partOf("secret", step.secret)} and ${partOf("code", step.code)}`;
    case "replay":
      return "sends its last request again";
    case "keys":
      return "fetches the keys";
    case "changePassword":
      return `changes from ${password(step.previous)} to ${password(step.password)}`;
    case "deleteAccount":
      return "deletes the account";
    case "logout":
      return "logs out";
    case "listAddresses":
      return "lists the addresses";
    case "addAddress":
      return `adds ${step.address} ${marked(step.recovery)}, for ${step.gives}`;
    case "verifyAddress":
      return `verifies ${step.address} with ${partOf("code", step.code)}`;
    case "markAddress":
      return `marks ${step.address} ${marked(step.recovery)}`;
    case "removeAddress":
      return `removes ${step.address}`;
    case "signCertificate":
      return `asks for a certificate for ${step.address}`;
  }
}

function request(step: Send | LogIn): string {
  const number = "seq" in step && step.seq ? ` at seq ${step.seq}` : "";
  const seal = "forged" in step && step.forged ? " under a wrong seal" : "";
  return `${"login" in step ? `${step.login} ` : ""}${deed(step)}${number}${seal}`;
}

function sentence(step: Step): string {
  switch (step.act) {
    case "restart":
      return "the server restarts";
    case "wait":
      return `${step.seconds} s pass`;
    case "crash":
      return "the server is killed, and started again";
    case "race": {
      const [early, late] = step.offset < 0 ? step.rivals.toReversed() : step.rivals;
      const share = Math.round(100 * Math.abs(step.offset));
      const head = early && late ? ` (the ${step.offset < 0 ? "first" : "second"} sent ${share}% into the other)` : "";
      return `at once${head}: ${step.rivals.map(request).join("; and ")}`;
    }
    default:
      return request(step);
  }
}

/** So many steps in a row that differ only in their numbers are told as their first and their last. */
const LONG_RUN = 5;

export function narrate(taken: readonly Taken[]): string[] {
  const runs: string[][] = [];
  const shape = (line?: string) => line?.replace(/\d+/g, "");
  for (const [index, { step, outcome }] of taken.entries()) {
    const line = `${index + 1}. ${sentence(step)}${outcome ? ` → ${outcome}` : ""}`;
    if (shape(line) === shape(runs.at(-1)?.[0])) runs.at(-1)?.push(line);
    else runs.push([line]);
  }
  return runs.flatMap((run) =>
    run.length < LONG_RUN ? run : run.toSpliced(1, run.length - 2, `… ${run.length - 2} more like it`),
  );
}
