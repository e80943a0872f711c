import { CouldNotRun, Skip, Violation } from "../../dist/src/harness/base/outcomes.js";
import { check } from "../../dist/src/harness/checks/check.js";
import { allRequirements } from "../../dist/src/harness/checks/requirements.js";
import { plan } from "../../dist/src/harness/runs/plan.js";

export const SHOULD = allRequirements().find(({ level }) => level === "SHOULD").id;

const raise = (error) => {
  throw error;
};

const BEHAVIOURS = {
  pass: (text) => text,
  fail: (text) => raise(new Violation(text, { expected: text, seen: text, hint: text })),
  "fail-otherwise": (text) => raise(new Violation(text, { requirement: "RESET-8" })),
  warn: (text) => raise(new Violation(text, { requirement: SHOULD })),
  skip: (text) => raise(new Skip("hook", text)),
  error: (text) => raise(new CouldNotRun(text)),
  /** Ignores its signal, and holds the process open. */
  hang: () => new Promise((done) => setTimeout(done, 100_000, console.error("hanging"))),
};

/** A suite whose checks end as told, such as `{ "toy/a/one": "pass" }`. `text` stands for whatever a target says. */
export function toyPlan(behaviours, { text = "It went wrong.", target = "toy", session = {} } = {}) {
  const checks = Object.entries(behaviours).map(([id, behaviour], index) =>
    check(id, { covers: [`RESET-${1 + (index % 7)}`] }, async (scope) => {
      scope.record(text).received = text;
      return BEHAVIOURS[behaviour](text);
    }),
  );
  const findings = () => [
    {
      id: "toy/reach",
      title: "Who reaches what",
      lines: [text],
      table: { header: ["who", "what"], rows: [[text, text]] },
    },
  ];
  return plan({ checks }, async () => ({
    target,
    concurrency: 1,
    contextFor: (scope) => scope,
    findings,
    async close() {},
    ...session,
  }));
}

export const EVERY_STATUS = {
  "toy/a/passes": "pass",
  "toy/a/warns": "warn",
  "toy/b/fails": "fail",
  "toy/b/known": "fail",
  "toy/c/skips": "skip",
  "toy/c/errs": "error",
};

export const HOSTILE = [
  `::error::x <img src=x onerror="document.title='ran'"> " onfocus="x ]]> </script> & | \u001b[2J\u0000\ud800\uffff\u202e`,
  "::stop-commands::x\r##[error]x",
  "```",
  "[link](https://x.example) www.x.example @someone [[ATTACHMENT|secret.txt]] `",
].join("\n");
