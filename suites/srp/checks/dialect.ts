import { CouldNotRun, ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { type SrpCheck, type SrpContext, sideCheck } from "../cases/context.js";
import { describeGap } from "../cases/identification.js";
import { reachesM1, Unknowable } from "../cases/study.js";
import { register } from "../driver/accounts.js";
import { Peer } from "../driver/peer.js";
import { CLIENT, credentials, first, type Side } from "../driver/sides.js";
import { describeZero } from "../driver/zeros.js";
import { describeStep, describeSteps, differences, differingSteps } from "../model/dialects/describe.js";
import {
  compute,
  copyOf,
  type Dialect,
  namingItsHash,
  slotsOf,
  widthsOfVerifier,
  withFormulas,
} from "../model/dialects/dialect.js";
import { RFC_5054 } from "../model/dialects/known-libraries.js";
import { sameNumber } from "../model/dialects/search.js";
import { STEPS, type Step, type Value } from "../model/formulas/terms.js";
import { readings, stepOf, valueIn } from "../model/formulas/widths.js";

const RFC_STEPS: readonly Step[] = ["k", "x", "u"];

/** The side's dialect, with the widths in these steps settled. */
export async function settled({ library, study }: SrpContext, side: Side, steps: readonly Step[]): Promise<Dialect> {
  const { dialect } = await study.peer(library, side);
  const slots = [...slotsOf(dialect).keys()].filter((slot) => steps.includes(stepOf(slot)));
  return study.withWidths(library, side, slots.map(valueIn));
}

/** Compares values and not texts, since two texts can mean the same. */
async function holdToDeclared({ library, study }: SrpContext, side: Side): Promise<void> {
  const { declared } = study.told;
  const steps = STEPS.filter((step) => declared[step]);
  if (steps.length === 0) return;
  const peer = await study.peer(library, side);
  const login = first((await peer.handshake()).readings);
  const results = (dialect: Dialect, step: Step) =>
    readings(dialect.widths, (write) => ({ result: compute(dialect, step, copyOf(login), write) })).map(
      ({ result }) => result,
    );
  const stated = { ...withFormulas(peer.dialect, declared), widths: {} };
  for (const step of steps) {
    const [[real], claimed] = [results(peer.dialect, step), results(stated, step)];
    const holds = !real || !claimed[0] || claimed.some((each) => sameNumber(each, real));
    ensure(holds, `Its ${step} is not what \`hello\` declares.`, {
      expected: describeSteps(stated, [step]).replaceAll("?", ""),
      seen: describeSteps(peer.dialect, [step]),
      hint: "Mend the library or the declaration, or leave that out: the suite then looks for the formula.",
    });
  }
}

export const knownDialect = (side: Side): SrpCheck =>
  sideCheck(side, "known-dialect", { covers: ["SRPLIB-1"] }, async (context) => {
    const found = await context.study.identify(context.library, side);
    if (reachesM1(found)) await holdToDeclared(context, side);
    if (found.gaps.length === 0) return;
    const advice =
      "That is a limit of the suite, and no fault of the library. State the formula with --formula: see docs/srp.md.";
    throw new CouldNotRun([...found.gaps.map(describeGap), advice].join("\n"));
  });

export const followsRfc5054 = (side: Side): SrpCheck =>
  sideCheck(side, "follows-rfc5054", { covers: ["SRPLIB-12"] }, async (context) => {
    const dialect = await settled(context, side, RFC_STEPS);
    const steps = differingSteps(dialect, RFC_5054).filter((step) => RFC_STEPS.includes(step));
    ensure(steps.length === 0, `It departs from RFC 5054 in ${steps.join(", ")}.`, {
      expected: describeSteps(RFC_5054, steps),
      seen: describeSteps(dialect, steps),
    });
    ensure(side !== CLIENT || dialect.formulas.x, "It departs from RFC 5054 in x.", {
      expected: describeSteps(RFC_5054, ["x"]),
      seen: "an x that the suite has no formula for",
    });
  });

/** The x of `register`, with the widths that the client's logins have shown. */
async function dialectOfRegister(context: SrpContext): Promise<Dialect> {
  const { library, study } = context;
  const { dialect } = await setUp("explain the verifier", () => study.verifier(library));
  const atLogin = library.adapter.offers(CLIENT.op) ? await settled(context, CLIENT, ["x"]) : dialect;
  const { formulas, open } = differences(namingItsHash(dialect), namingItsHash(atLogin));
  const shown = (each: Dialect) => describeStep({ ...each, widths: {} }, "x")?.replaceAll("?", "");
  ensure(
    !formulas.includes("x") && (!open.includes("x") || !atLogin.formulas.x),
    "Its login has another x than its `register`.",
    {
      expected: `as at login: x = ${shown(atLogin)}, with ${atLogin.hash}`,
      seen: dialect.formulas.x
        ? `in \`register\`: x = ${shown(dialect)}, with ${dialect.hash}`
        : "a verifier that this does not give",
    },
  );
  if (!dialect.formulas.x) throw new Unknowable();
  return { ...dialect, widths: atLogin.widths };
}

export const verifierMatchesLogin: SrpCheck = check(
  "srp/register/verifier-matches-login",
  { covers: ["SRPLIB-3"], hint: "Have `register` and the login share the code that computes x." },
  async (context) => {
    const { library, study } = context;
    library.adapter.need("register");
    let dialect = await dialectOfRegister(context);
    const values: Value[] = [...[...slotsOf(dialect).keys()].map(valueIn), "x", "v"];
    let ownSalts = false;
    for (const value of values) {
      for (const depth of ["digit", "byte"] as const) {
        // With a salt of its own, a zero that was forced through another is lost.
        const zero = ownSalts && value !== "inner" ? undefined : { value, depth };
        const account = await new Peer(library, CLIENT, dialect).account({ zero });
        const made = await register(library, account);
        const tookSalt = credentials(made).s === credentials(account).s;
        ownSalts ||= !tookSalt;
        const widths = widthsOfVerifier(dialect, made);
        const when =
          tookSalt || value === "inner" ? `when ${describeZero({ value, depth })}` : "for a salt that it drew";
        ensure(widths, `Its verifier is not g^x ${when}.`, { expected: describeSteps(dialect, ["x"]) });
        dialect = { ...dialect, widths };
        study.verifierDialect = dialect;
      }
    }
    return ownSalts ? "it draws its own salts, so no leading zero was forced in s, x or v" : undefined;
  },
);
