import { check } from "../../../src/harness/checks/check.js";
import { FRAGILE_BYTES } from "../../shared/rules/bytes.js";
import { nonJson, nonObjects, nonUtf8 } from "../../shared/rules/malformed-bodies.js";
import { Sampler } from "../../shared/rules/rule.js";
import type { Body } from "../cases/answers/bodies.js";
import { atTheLargest, inOtherForms, inOtherFramings, LAWFUL_LISTS } from "../cases/answers/lawful.js";
import { withBadBodies, withBadProblems, withBadValues } from "../cases/answers/malformed.js";
import { withNearMisses } from "../cases/answers/near-misses.js";
import { type TwistsFor, tourAnswers } from "../cases/answers/tour.js";
import type { Step } from "../cases/stories/steps.js";
import { Teller } from "../cases/stories/tell.js";
import type { Twist } from "../cases/stories/twists.js";
import type { ClientCheck, ClientContext } from "../driver/context.js";
import { inCase } from "../driver/setups.js";

/** Most clients have one reader for each of these: a plain answer, an envelope, what a seal holds, and a document. */
const isFirstOfItsKind = ({ route, schema }: Body): boolean =>
  route === "create" || route === "addAddress" || route === "move" || schema === "SealedResponse";

const SHARE = 8;

/** The first body of each kind meets all. The others share them out. */
const dealt = ({ run }: ClientContext, body: Body, turn: number, twists: readonly Twist[]): readonly Twist[] =>
  twists.filter((_, index) => run.depth > 1 || isFirstOfItsKind(body) || (index + turn) % SHARE === 0);

function answerCheck(
  name: string,
  covers: ClientCheck["covers"],
  hint: string,
  twistsFor: (context: ClientContext, sampler: Sampler) => TwistsFor,
): ClientCheck {
  return check(`client/answer/${name}`, { covers, hint, searches: true }, (context) =>
    tourAnswers(context, twistsFor(context, new Sampler(context.random.fork(), context.run.depth))),
  );
}

const STRICT =
  "Check each answer against its schema, inside the seal and outside. Do not pad, coerce or fill in anything.";
const LENIENT = "Ignore unknown fields at every level. How JSON is written and framed is the server's choice.";

const WITH_ALL_DRAWN: readonly Step[] = [{ op: "login" }, { op: "keys" }, { op: "stageReset" }, { op: "commitReset" }];

export const answerChecks: readonly ClientCheck[] = [
  answerCheck(
    "every-rule-at-every-field",
    ["HTTP-7"],
    STRICT,
    (_, sampler) => (body, sample) => withBadValues(body, sample, sampler),
  ),

  answerCheck("refuses-what-is-no-json-object", ["HTTP-7"], STRICT, (context, sampler) => (body, sample, turn) => {
    const spoiled = (...rules: (typeof nonJson)[]) =>
      rules.flatMap((rule) => withBadBodies(rule, body, sample, sampler));
    return [...spoiled(nonObjects), ...dealt(context, body, turn, spoiled(nonJson, nonUtf8))];
  }),

  answerCheck(
    "an-error-is-a-failure-whatever-its-body",
    ["DEVICE-1"],
    "Go by the status, and expect nothing of an error's body.",
    (context, sampler) => (body, _, turn) =>
      body.schema === "SealedResponse" ? [] : dealt(context, body, turn, withBadProblems(sampler)),
  ),

  answerCheck(
    "refuses-near-misses",
    ["SRP-13", "CHAN-8", "WRAP-5"],
    "Compare every byte, and the length.",
    ({ setup }) =>
      (body, sample) =>
        body.schema === "KeysResponse" && setup.wrap === "bare" ? [] : withNearMisses(body, sample),
  ),

  answerCheck("reads-every-lawful-form", ["HTTP-6"], LENIENT, (context) => (body, _, turn) => {
    const twists = [...inOtherForms(body), ...inOtherFramings(body.route)];
    return body.schema === "Empty" ? dealt(context, body, turn, twists) : twists;
  }),

  answerCheck(
    "reads-the-largest",
    ["ADDR-12", "HTTP-6"],
    "Read a body of up to 2 MiB, and report a list as it came.",
    () => (body) => {
      if (body.schema === "AddressList") return LAWFUL_LISTS;
      return isFirstOfItsKind(body) && body.route !== "addAddress" ? [atTheLargest(body)] : [];
    },
  ),

  check(
    "client/answer/ids-and-secrets-keep-every-byte",
    { covers: ["DEVICE-1"], hint: "Keep ids, K and the staging's secret as bytes, never as a number or as text." },
    (usual) =>
      usual.eachMethod(async (context) => {
        const teller = new Teller(context);
        for (const [what, shape] of Object.entries(FRAGILE_BYTES)) {
          context.server.honest.shapeDraws = shape;
          await inCase(`ids and secrets that have ${what}`, () => teller.tell(WITH_ALL_DRAWN));
        }
      }),
  ),
];
