import { SRP_METHODS } from "../../../src/crypto/srp.js";
import type { Declarations } from "../../../src/harness/adapters/adapter.js";
import {
  CouldNotRun,
  DoesNotApply,
  Skip,
  setUp,
  UsageError,
  Violation,
  type ViolationDetails,
} from "../../../src/harness/base/outcomes.js";
import { type Check, check } from "../../../src/harness/checks/check.js";
import { readJsonFile } from "../../../src/harness/documents/user-files.js";
import { plural } from "../../../src/report/wording.js";
import { LIBRARY_OPS, vectorPath } from "../../../src/vectors/files.js";
import {
  casesOf,
  type LibraryOp,
  slugOf,
  type VectorCase,
  type VectorFile,
  type VectorGroup,
} from "../../../src/vectors/format.js";
import { diagnose, differences } from "../cases/diagnosis.js";
import { partingTrait, survey } from "../cases/survey.js";
import { type Attempt, attempt, expectedAnswer } from "../driver/attempt.js";
import type { LibraryContext } from "../driver/session.js";

const CASES_NAMED = 8;

const srpMethodOf = ({ tests }: VectorGroup): string | undefined =>
  SRP_METHODS.find((method) => method === tests[0]?.method);

/** The optional part of the specification that an op belongs to, if the library leaves it out. */
function untakenOption(op: LibraryOp, { methods, wraps }: Declarations): string | false {
  if (op === "tokenHash") return !methods.includes("token") && "the method `token`";
  if (op.endsWith("Bare")) return !wraps.includes("bare") && "the wrap `bare`";
  return op.startsWith("srp") && !SRP_METHODS.some((method) => methods.includes(method)) && "an SRP method";
}

function skipUndeclared({ adapter }: LibraryContext, op: LibraryOp, group: VectorGroup): void {
  if (!adapter.offers(op)) {
    const option = untakenOption(op, adapter.declared);
    if (option) throw new DoesNotApply(`The adapter does not declare ${option} in \`hello\`, nor offer its ops.`);
    // One message for all missing ops, so that a report tells it once.
    const missing = LIBRARY_OPS.filter((name) => !adapter.offers(name) && !untakenOption(name, adapter.declared)).map(
      (name) => `\`${name}\``,
    );
    throw new Skip(
      "feature",
      `The adapter does not offer ${missing.join(", ")}. List each that it has under \`ops\` in \`hello\`.`,
    );
  }
  const method = srpMethodOf(group);
  if (method && !adapter.declared.methods.includes(method)) {
    throw new DoesNotApply(
      `The adapter does not declare ${method}. If it speaks it, add it to \`methods\` in \`hello\`.`,
    );
  }
  if (group.tests.some(({ loneSurrogates }) => loneSurrogates) && !adapter.declared.loneSurrogates) {
    throw new DoesNotApply(
      "The adapter does not declare `loneSurrogates` in `hello`. If its strings can hold one, do so.",
    );
  }
}

function whatHappened({ vector, answer }: Attempt): string {
  if (answer instanceof CouldNotRun) return "got no verdict";
  if (answer === "refused") return "was refused";
  return vector.result === "valid" ? "got a wrong result" : "was accepted";
}

function describe(op: LibraryOp, first: Attempt, others: readonly Attempt[]): string {
  const { tcId, comment, result } = first.vector;
  const ids = others
    .slice(0, CASES_NAMED)
    .map(({ vector }) => vector.tcId)
    .join(", ");
  const more = others.length > CASES_NAMED ? ` and ${others.length - CASES_NAMED} more` : "";
  const also = others.length > 0 ? `\nAlso wrong: ${others.length > 1 ? "cases" : "case"} ${ids}${more}.` : "";
  return `The ${result} case ${tcId} of vectors/${slugOf(op)}.json, "${comment}", ${whatHappened(first)}.${also}`;
}

const abridged = (hex: string): string => (hex.length > 64 ? `${hex.slice(0, 48)}…${hex.slice(-16)}` : hex);

/** The notes of a case's flags, unless they are about another fault than the one that was seen. */
function adviceOn({ vector: { flags, intermediates }, answer }: Attempt, { notes }: VectorFile): string | undefined {
  if (flags.includes("Ordinary")) {
    const steps = Object.entries(intermediates ?? {}).map(([name, value]) => `\n${name} = ${abridged(String(value))}`);
    return intermediates && `Find the first of the case's \`intermediates\` that differs from yours:${steps.join("")}`;
  }
  const isWrongResult = answer !== "refused" && !(answer instanceof CouldNotRun);
  if (flags.includes("FullCost") && isWrongResult) return "Compare rounds, N, r and p with the row of this KDF.";
  return flags.map((flag) => notes[flag]?.description).join(" ");
}

/** A case's aim is advice only if plain input works. If that fails too, all the op's failures have one cause. */
async function inTheLightOfAll(context: LibraryContext, file: VectorFile, aim?: string): Promise<ViolationDetails> {
  const attempts = await survey(context, file);
  const plain = attempts.find(({ right, vector }) => !right && vector.flags.includes("Ordinary"));
  const diagnosis = (plain && (await diagnose(context, file.algorithm, attempts, plain))) ?? partingTrait(attempts);
  if (!plain) return { diagnosis, hint: aim };
  return { diagnosis, hint: adviceOn(plain, file), cause: `\`${file.algorithm}\` is wrong on plain input.` };
}

/** Runs every case, since the pattern of right and wrong answers is what names a mistake. */
async function expectAnswers(context: LibraryContext, file: VectorFile, cases: readonly VectorCase[]): Promise<void> {
  const op = file.algorithm;
  const attempts: Attempt[] = [];
  for (const vector of cases) attempts.push(await attempt(context, op, vector));
  const answered = attempts.filter(({ answer }) => !(answer instanceof CouldNotRun));
  const wrong = answered.filter(({ right }) => !right);
  const [first, ...others] = wrong.length > 0 ? wrong : attempts.filter(({ right }) => !right);
  if (!first) return;

  const { vector, answer, exchange, log } = first;
  context.scope.record(exchange.sent).received = exchange.received;
  const message = describe(op, first, others);
  const aim = adviceOn(first, file);
  if (answer instanceof CouldNotRun) {
    throw new CouldNotRun(`${message}\n${answer.message}`, { cause: new Violation(message, { hint: aim }) });
  }
  const diagnosis = await diagnose(context, op, answered, first);
  const details = diagnosis ? { diagnosis } : await inTheLightOfAll(context, file, aim);
  throw new Violation(message + log, { ...differences(expectedAnswer(op, vector), answer), ...details });
}

function checkOf(file: VectorFile, group: VectorGroup): Check<LibraryContext> {
  const op = file.algorithm;
  const ordinary = file.testGroups.find((each) => srpMethodOf(each) === srpMethodOf(group)) ?? group;
  return check(`vectors/${slugOf(op)}/${group.name}`, { covers: group.requirements }, async (context) => {
    skipUndeclared(context, op, group);
    if (group.tests.some(({ result }) => result === "invalid")) {
      await setUp(`show that \`${op}\` takes valid input, so a refusal proves nothing`, () =>
        expectAnswers(context, file, ordinary.tests),
      );
    }
    await expectAnswers(context, file, group.tests);
    return plural(group.tests.length, "case");
  });
}

export function checksOf(op: LibraryOp): Check<LibraryContext>[] {
  const file = readJsonFile(vectorPath(op)) as VectorFile;
  if (file.algorithm !== op || casesOf(file).length !== file.numberOfTests) {
    throw new UsageError(`${vectorPath(op)} is damaged. \`keywrap vectors generate\` writes it again.`);
  }
  return file.testGroups.map((group) => checkOf(file, group));
}
