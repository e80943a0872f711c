import { check } from "../../../src/harness/check.js";
import { ensure, setUp } from "../../../src/harness/outcomes.js";
import { type Dialect, describeStep, differences, type Rules, slotsOf } from "../dialect.js";
import { STEPS, type Step, type Value } from "../formulas.js";
import { Peer } from "../handshakes.js";
import { register, widthsOfVerifier } from "../identify-verifier.js";
import { RFC_5054 } from "../known-libraries.js";
import { CLIENT, credentials, SERVER, type Side } from "../sides.js";
import { stepOf, valueIn } from "../widths.js";
import { describeZero } from "../zeros.js";
import { type SrpCheck, type SrpContext, sideCheck } from "./context.js";

const RFC_STEPS: readonly Step[] = ["k", "x", "u"];

const differingSteps = (one: Rules, other: Rules): Step[] => {
  const { formulas, widths } = differences(one, other);
  return STEPS.filter((step) => formulas.includes(step) || widths.some((slot) => stepOf(slot) === step));
};

const shown = (rules: Rules, steps: readonly Step[]): string =>
  steps.map((step) => `${step} = ${describeStep(rules, step)}`).join("; ");

/** The side's dialect, with the widths in these steps settled. */
async function settled({ library, study }: SrpContext, side: Side, steps: readonly Step[]): Promise<Dialect> {
  const { dialect } = await study.peer(library, side);
  const slots = [...slotsOf(dialect).keys()].filter((slot) => steps.includes(stepOf(slot)));
  return study.withWidths(library, side, slots.map(valueIn));
}

export const knownDialect = (side: Side): SrpCheck =>
  sideCheck(
    side,
    "known-dialect",
    {
      covers: ["SRPLIB-1"],
      hint: "It may be a formula that spec/srp-libraries.md does not list. If only some logins fail: a sign byte in front of a number, or a power of a negative base.",
    },
    async ({ library, study }) => void (await study.identify(library, side)),
  );

export const followsRfc5054 = (side: Side): SrpCheck =>
  sideCheck(side, "follows-rfc5054", { covers: ["SRPLIB-12"] }, async (context) => {
    const dialect = await settled(context, side, RFC_STEPS);
    const steps = differingSteps(dialect, RFC_5054).filter((step) => RFC_STEPS.includes(step));
    ensure(steps.length === 0, `It departs from RFC 5054 in ${steps.join(", ")}.`, {
      expected: shown(RFC_5054, steps),
      seen: shown(dialect, steps),
    });
  });

export const sidesAgree: SrpCheck = check("srp/both/sides-agree", { covers: ["SRPLIB-2"] }, async (context) => {
  context.library.adapter.need(CLIENT.op, SERVER.op);
  // Formulas first: they can differ even where a width cannot be settled.
  for (const settling of [[], STEPS]) {
    const [client, server] = [await settled(context, CLIENT, settling), await settled(context, SERVER, settling)];
    const steps = differingSteps(client, server);
    ensure(steps.length === 0, `Its client and its server differ in ${steps.join(", ")}.`, {
      expected: `as the client: ${shown(client, steps)}`,
      seen: `at the server: ${shown(server, steps)}`,
    });
  }
});

export const verifierMatchesLogin: SrpCheck = check(
  "srp/register/verifier-matches-login",
  { covers: ["SRPLIB-3"], hint: "Have `register` and the login share the code that computes x." },
  async (context) => {
    const { library, study } = context;
    library.adapter.need("register");
    let dialect = await setUp("explain the verifier", () => study.verifier(library));
    if (library.adapter.offers(CLIENT.op))
      dialect = { ...dialect, widths: (await settled(context, CLIENT, ["x"])).widths };
    const values: Value[] = [...[...slotsOf(dialect).keys()].map(valueIn), "x", "v"];
    let ownSalts = false;
    for (const value of values) {
      for (const depth of ["digit", "byte"] as const) {
        const account = await new Peer(library, CLIENT, dialect).account({ zero: { value, depth } });
        const made = await register(library, account);
        const tookSalt = credentials(made).s === credentials(account).s;
        ownSalts ||= !tookSalt;
        const widths = widthsOfVerifier(dialect, made);
        const when =
          tookSalt || value === "inner" ? `when ${describeZero({ value, depth })}` : "for a salt that it drew";
        ensure(widths, `Its verifier is not g^x ${when}.`, { expected: shown(dialect, ["x"]) });
        dialect = { ...dialect, widths };
        study.verifierDialect = dialect;
      }
    }
    return ownSalts ? "it draws its own salts, so no leading zero was forced in s, x or v" : undefined;
  },
);
