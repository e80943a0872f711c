import { CouldNotRun, ensure, Skip, setUp } from "../../../src/harness/base/outcomes.js";
import type { WireRequest } from "../../../src/harness/network/wire.js";
import { needHook } from "../../../src/harness/processes/hooks.js";
import { fromOne, fromTwo, type Known, underLabels } from "../cases/keys/cheap-steps.js";
import { answerTo } from "../cases/lies/lie.js";
import { learnYes } from "../cases/likeness.js";
import { findProof } from "../cases/proofs.js";
import { shelteredCheck } from "../driver/check.js";
import type { Driver, PasswordStep } from "../driver/driver.js";
import { dumpWith } from "../driver/dumps.js";
import { requireJudged } from "../driver/line.js";
import { newValuesIn } from "../driver/shapes/dumps.js";
import { answersOf, opaqueIn, requestsOf } from "../driver/shapes/messages.js";
import type { Field } from "../driver/shapes/value.js";
import { endingOf, take } from "../driver/takes.js";

/** Each try is a wrong guess at the password. An honest login after a few may start the server's count anew. */
const TRIES = { most: 9, inARow: 3 };

const MOST_PARTNERS = 48;

const nameOf = ({ text, bytes }: Field<unknown>): string =>
  `the stored value ${(text ?? bytes?.toString("hex"))?.slice(0, 12)}…`;

/** As a challenge and its response have it: the server holds the very key that makes the proof. */
function deriveProof(
  proof: Buffer,
  stored: readonly Field<unknown>[],
  told: readonly Known[],
  labels: readonly string[],
) {
  const values = stored.flatMap((field): Known[] =>
    field.bytes ? [{ ...field, name: nameOf(field), bytes: field.bytes }] : [],
  );
  const partners = [...told, ...values].slice(0, MOST_PARTNERS);
  const steps = (value: Known) => [
    ...fromOne(value),
    ...underLabels(value, labels),
    ...partners.flatMap((other) => fromTwo(value, other)),
  ];
  return values.flatMap(steps).find(({ bytes }) => bytes.equals(proof))?.name;
}

/** A change may store more than a create does, such as its own request, for a retry. */
async function expectNoProofAfter(system: Driver, step: PasswordStep, paths: readonly string[]): Promise<void> {
  const first = await needHook(system.hooks, "dump")();
  const owner = await system.newOwner();
  const before = await dumpWith(system, owner, first);
  const account = await setUp(`go through a ${step}`, () => system.replacePassword(step, owner));
  const stored = newValuesIn(await dumpWith(system, owner, first), before);
  const { turn, fields } = await findProof(system, account);
  for (const { path, bytes } of fields.filter((field) => paths.includes(field.path))) {
    const recipe = deriveProof(bytes, stored, [], system.traits.labels);
    ensure(!recipe, `After a ${step}, the proof of a login, \`${path}\` of ${turn.route}, is ${recipe}.`);
  }
}

async function judgeRecord(system: Driver): Promise<string> {
  const dump = needHook(system.hooks, "dump");
  const before = await dump();
  const owner = await system.newOwner();
  const all = newValuesIn(await dumpWith(system, owner, before), before);
  if (all.length === 0)
    throw new CouldNotRun("A new account adds no hex or base64 to what --dump prints. Have it print bytes so.");
  const { turn, fields, honest, isPublic } = await findProof(system, owner);
  const stored = all.filter(({ bytes }) => !bytes || !isPublic(bytes));

  const sendInstead = async (path: string, alter: (field: Field<WireRequest>) => WireRequest) => {
    const logIn = () => endingOf(system.tryLogin(owner));
    const { turns } = await take(system.line, logIn, ({ key, request }, forward) => {
      const field = key === turn.key && opaqueIn(request).find((each) => each.path === path);
      return forward(field ? alter(field) : request);
    });
    return answerTo(turns, turn);
  };
  const others = [...answersOf(honest), ...requestsOf(honest)].flatMap((message) => opaqueIn(message));
  const told = others.flatMap(({ path, bytes, text = "" }) =>
    [bytes, Buffer.from(text)].map((each) => ({ name: `\`${path}\``, bytes: each })),
  );
  let tried = 0;
  const proofs: string[] = [];
  for (const { path, bytes: proof } of fields) {
    const no = await sendInstead(path, (field) => field.put(system.scope.random.bytes(proof.length)));
    const isYes = no && learnYes(turn.response, no);
    if (!isYes) continue;
    proofs.push(path);
    const recipe = deriveProof(
      proof,
      stored,
      told.filter(({ bytes }) => !bytes.equals(proof)).slice(0, 16),
      system.traits.labels,
    );
    ensure(!recipe, `The proof of a login, \`${path}\` of ${turn.route}, is ${recipe}.`);

    const isTold = (bytes: Buffer) => others.some((other) => other.bytes.equals(bytes));
    const fitting = stored.filter(({ bytes }) => bytes?.length === proof.length && !isTold(bytes));
    for (const value of fitting.slice(0, TRIES.most - tried)) {
      if (tried++ % TRIES.inARow === 0) await setUp("log in between the tries", () => system.login(owner));
      const answer = await sendInstead(path, (field) => field.put(value.bytes));
      ensure(
        !answer || !isYes(requireJudged(turn.request, answer)),
        `With ${nameOf(value)} in the place of \`${path}\`, the server takes ${turn.route}.`,
      );
    }
  }
  if (proofs.length === 0) throw new Skip("feature", "No value of a login can be told to be its proof.");
  for (const step of system.passwordSteps()) await expectNoProofAfter(system, step, proofs);
  return `The proof follows from none of ${stored.length} stored values, and ${tried} were refused in its place.`;
}

export const storedRecordChecks = [
  // It runs alone, so that all that is new in the dump is its own.
  shelteredCheck(
    "system/dump/record-does-not-log-in",
    { covers: ["SYS-29"], exclusive: true, hint: "Store a hash of the proof, or a verifier, and take only the proof." },
    judgeRecord,
  ),
];
