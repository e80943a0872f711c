// An adapter for `keywrap system`: one JSON request a line in, one answer a line out.
// The package's spec/system.md lists the ops and declarations. Log with console.error: standard output is for answers.
import { createInterface } from "node:readline";

/** Throw this where your client or its server says no on purpose. Nothing else counts as a refusal. */
export class Refused extends Error {}

/** How your system differs from the proposal. What it lacks is skipped, not failed. */
const system = {
  // categories: ["secure"],
  // perOrigin: [],
  // perEmail: [],
  // verify: "none",
  // reset: "code-first",
  // codes: { reset: { pattern: "token=(\\w+)" } },
  // asksOldPassword: true,
};

/** One installation of your client. Devices share nothing, not even a cache of stretches. Each method is an op. */
class Device {
  /** Talk to this URL alone: it is the suite's proxy. */
  constructor(url) {
    this.url = url;
  }

  // async create({ accountId, address, password }) {}
  // async verifyAddress({ address, code }) {}
  // async login({ accountId, password }) {}
  // async changePassword({ password, oldPassword }) {}
  // async stageReset({ accountId, address, password }) {}
  // async commitReset({ code, password }) {}
  // Bytes come and go as hex. A client that hands out ciphertext has `encrypt` and `decrypt` in place of these.
  // async store({ category, email, origin, name, data }) {}
  // async read({ category, email, origin, name }) { return { data }; }
  // async keys() { return { SUK, RUK }; }
}

const deviceOps = Object.getOwnPropertyNames(Device.prototype).filter((name) => name !== "constructor");
const devices = new Map();

async function perform({ op, device, ...fields }) {
  if (op === "hello") return { name: "my-system", version: "0.1.0", ops: ["open", ...deviceOps], system };
  if (op === "open") return void devices.set(device, new Device(fields.url));
  return devices.get(device)[op](fields);
}

async function answer(request) {
  if (!["hello", "open", ...deviceOps].includes(request.op)) return { error: { code: "unknown-op" } };
  try {
    return { result: (await perform(request)) ?? {} };
  } catch (error) {
    if (error instanceof Refused) return { error: { code: "refused", message: error.message } };
    console.error(error);
    return { error: { code: "internal", message: String(error) } };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const { id, ...request } = JSON.parse(line);
  console.log(JSON.stringify({ id, ...(await answer(request)) }));
}
// A client may have left a timer or a connection behind.
process.exit();
