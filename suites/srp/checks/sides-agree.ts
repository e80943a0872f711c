import { CouldNotRun, Violation, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { type SrpCheck, type SrpContext, shortDeadline } from "../cases/context.js";
import { reachesM1, Unknowable } from "../cases/study.js";
import { newUser } from "../driver/accounts.js";
import { canLogInToItself, SelfLogins } from "../driver/self-login.js";
import { CLIENT, SERVER } from "../driver/sides.js";
import { describeSteps, differingSteps } from "../model/dialects/describe.js";
import { type Dialect, namingItsHash } from "../model/dialects/dialect.js";
import { STEPS, type Step } from "../model/formulas/terms.js";
import { settled } from "./dialect.js";

/** Enough to meet a given leading zero byte, but for odds of one in a million, and of one in a hundred. */
const LOGINS = { againstEvidence: 3600, withoutDialect: 1200 };
/** The first bytes of the first salts: ordinary, a zero digit, and a zero byte. */
const SALT_STARTS = [0x5a, 0x05, 0x00];

/** Gives the number of logins that worked, which is less than `most` only if time ran out. */
async function logInToItself(
  { library }: SrpContext,
  most: number,
  end: number,
  fault: string,
  details?: ViolationDetails,
) {
  const logins = new SelfLogins(library);
  let worked = 0;
  while (worked < most && Date.now() <= end) {
    const user = newUser(library);
    const start = SALT_STARTS[worked];
    if (start !== undefined) user.values.s?.fill(start, 0, 1);
    try {
      await logins.logIn(user);
      worked++;
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      if (logins.triesAnotherWay()) continue;
      throw new Violation(`${fault} Login ${worked + 1} of its client to its server failed. ${error.message}`, details);
    }
  }
  return worked;
}

/** Both sides' dialects, with the widths in these steps settled. */
async function described(context: SrpContext, settling: readonly Step[]): Promise<[Dialect, Dialect]> {
  const { library, study } = context;
  const [client, server] = [await settled(context, CLIENT, settling), await settled(context, SERVER, settling)];
  if (settling.length > 0) for (const side of [CLIENT, SERVER]) await study.asArrived(library, side);
  const [ours, theirs] = [study.resultFor(CLIENT).dialect ?? client, study.resultFor(SERVER).dialect ?? server];
  return ours.hash === theirs.hash ? [ours, theirs] : [namingItsHash(ours), namingItsHash(theirs)];
}

/** The suite's account of the sides may be at fault, so only a login that fails shows that they disagree. */
async function putToTheTest(
  context: SrpContext,
  client: Dialect,
  server: Dialect,
  steps: readonly Step[],
): Promise<string> {
  const fault = `Its client and its server differ in ${steps.join(", ")}.`;
  const details = {
    expected: `as the client: ${describeSteps(client, steps)}`,
    seen: `at the server: ${describeSteps(server, steps)}`,
  };
  const { patienceSeconds } = context.study.told;
  if (!canLogInToItself(context.library)) throw new Violation(fault, details);
  const worked = await logInToItself(
    context,
    LOGINS.againstEvidence,
    Date.now() + 1000 * patienceSeconds,
    fault,
    details,
  );
  if (worked === LOGINS.againstEvidence)
    return `they seem to differ in ${steps.join(", ")}, but ${worked} logins with itself work`;
  throw new CouldNotRun(
    `${fault} Yet ${worked} logins with itself worked in ${patienceSeconds} s. A higher --patience tries more.`,
  );
}

export const sidesAgree: SrpCheck = check("srp/both/sides-agree", { covers: ["SRPLIB-2"] }, async (context) => {
  const { library, study } = context;
  library.adapter.need(CLIENT.op, SERVER.op);
  const sides = [await study.asMuchAsKnown(library, CLIENT), await study.asMuchAsKnown(library, SERVER)];
  if (sides.every((found) => reachesM1(found) && found.gaps.every(({ value }) => value === "x"))) {
    // Formulas first: they can differ even where a width cannot be settled.
    for (const settling of [[], STEPS]) {
      const [client, server] = await described(context, settling);
      const steps = differingSteps(client, server);
      if (steps.length > 0) return putToTheTest(context, client, server, steps);
    }
    return undefined;
  }
  const worked = await logInToItself(
    context,
    LOGINS.withoutDialect,
    shortDeadline(study),
    "Its client and its server disagree.",
  );
  if (worked === LOGINS.withoutDialect)
    return `${worked} logins with itself, which meet each leading zero with odds of 99%`;
  throw new Unknowable(`${worked} logins with itself work, which is too few to meet each leading zero.`);
});
