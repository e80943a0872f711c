import type { AdapterTransport } from "../../src/harness/adapters/process.js";
import { type Plan, plan } from "../../src/harness/runs/plan.js";
import type { SrpCheck } from "./cases/context.js";
import { findingsOf } from "./cases/findings.js";
import { Study } from "./cases/study.js";
import { followsRfc5054, knownDialect, verifierMatchesLogin } from "./checks/dialect.js";
import { freshEphemeral, reducesB } from "./checks/ephemerals.js";
import { leadingZeros, negativeBase, shortPublicValue, utf8Text } from "./checks/honest-logins.js";
import { sidesAgree } from "./checks/sides-agree.js";
import { refusesWrongM1, refusesWrongM2 } from "./checks/wrong-proofs.js";
import { refusesZeroA, refusesZeroB } from "./checks/zero-values.js";
import { toldBy } from "./driver/declarations.js";
import { Library, openSrpAdapter } from "./driver/library.js";
import { CLIENT, SERVER, type Side } from "./driver/sides.js";

export const DEFAULT_PATIENCE_SECONDS = 300;

const checksOf = (side: Side, ...own: SrpCheck[]): SrpCheck[] => [
  knownDialect(side),
  ...own,
  freshEphemeral(side),
  ...leadingZeros(side),
  shortPublicValue(side),
  utf8Text(side),
  followsRfc5054(side),
];

/** The client comes first: it shows its formulas in a few handshakes, and they are the first guess at the server's. */
export const srpChecks = [
  ...checksOf(CLIENT, negativeBase, refusesZeroB, refusesWrongM2),
  ...checksOf(SERVER, reducesB, refusesZeroA, refusesWrongM1),
  verifierMatchesLogin,
  sidesAgree,
];

export interface SrpSettings {
  /** Bounds the search for formulas, and the wait for each leading zero. */
  readonly patienceSeconds?: number;
  /** Statements such as `K = H(S)`, to be tried first. */
  readonly formulas?: readonly string[];
}

/** The suite of spec/srp-libraries.md. */
export function srpLibraryPlan(connect: () => AdapterTransport, settings: SrpSettings = {}): Plan {
  const { patienceSeconds = DEFAULT_PATIENCE_SECONDS, formulas = [] } = settings;
  return plan({ role: "srp-library", checks: srpChecks }, async () => {
    const adapter = await openSrpAdapter(connect());
    let study: Study;
    try {
      study = new Study(toldBy(adapter.declared, formulas, patienceSeconds));
    } catch (error) {
      await adapter.close();
      throw error;
    }
    return {
      target: adapter.target,
      // An adapter holds one handshake a side.
      concurrency: 1,
      contextFor: (scope) => ({ library: new Library(adapter, scope), study }),
      findings: () => findingsOf(study),
      close: () => adapter.close(),
    };
  });
}
