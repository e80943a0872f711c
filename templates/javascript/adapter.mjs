// An adapter for keywrap-conformance: one JSON request a line in, one answer a line out.
// The package's spec/adapters.md lists the ops. Log with console.error: standard output is for answers.
import { createInterface } from "node:readline";

/** Throw this where your implementation says no on purpose. Nothing else counts as a refusal. */
export class Refused extends Error {}

/** Add each op that you have. Bytes come and go as hex. */
const ops = {
  // identity: ({ text }) => ({ identity: yourLibrary.identity(text) }),
};

function hello() {
  return { name: "my-implementation", version: "0.1.0", ops: Object.keys(ops), loneSurrogates: true };
}

async function answer(request) {
  const handler = request.op === "hello" ? hello : ops[request.op];
  if (!handler) return { error: { code: "unknown-op" } };
  try {
    return { result: await handler(request) };
  } catch (error) {
    if (error instanceof Refused) return { error: { code: "refused", message: error.message } };
    console.error(error);
    return { error: { code: "internal", message: String(error) } };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...(await answer(request)) }));
}
