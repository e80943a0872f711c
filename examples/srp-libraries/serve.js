import { createRequire } from "node:module";
import { createInterface } from "node:readline";

/** These libraries say no with a plain `Error`. A `TypeError` or the like is a crash. */
const codeOf = (error) => (error?.constructor === Error ? "refused" : "internal");

/** Answers the lines of spec/adapters.md with these ops, for the installed package of this name. */
export async function serve(name, ops, declarations = {}) {
  const { version } = createRequire(import.meta.url)(`${name}/package.json`);
  const handlers = { ...ops, hello: () => ({ name, version, ops: Object.keys(ops), ...declarations }) };
  for await (const line of createInterface({ input: process.stdin })) {
    const { id, op, ...fields } = JSON.parse(line);
    try {
      console.log(JSON.stringify({ id, result: (await handlers[op](fields)) ?? {} }));
    } catch (error) {
      console.log(JSON.stringify({ id, error: { code: codeOf(error), message: error.message } }));
    }
  }
}
