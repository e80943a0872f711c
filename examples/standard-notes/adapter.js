import { createInterface } from "node:readline";
import { name, version } from "./browser.js";
import { Device } from "./device.js";
import { describeFailure, guarded } from "./failures.js";
import { quiet, talkingTo } from "./network.js";

const devices = new Map();

const deviceOps = {
  create: (device, { accountId, password }) => device.create(accountId, password),
  login: (device, { accountId, password }) => device.login(accountId, password),
  changePassword: (device, { password, oldPassword }) => device.changePassword(password, oldPassword),
  deleteAccount: (device) => device.deleteAccount(),
  store: (device, { name, data }) => device.store(name, data),
  read: async (device, { name }) => ({ data: await device.read(name) }),
};

/** See spec/system.md#declarations. */
const system = {
  categories: ["secure"],
  perOrigin: [],
  perEmail: [],
  verify: "none",
  reset: "none",
  asksOldPassword: true,
};

async function answer({ op, ...request }) {
  if (op === "hello") return { result: { name, version, ops: ["open", ...Object.keys(deviceOps)], system } };
  if (op === "open") {
    devices.set(request.device, new Device(request.url));
    return { result: {} };
  }
  if (!Object.hasOwn(deviceOps, op)) return { error: { code: "unknown-op", message: `There is no op ${op}.` } };
  const device = devices.get(request.device);
  if (!device) return { error: { code: "unknown-device", message: `The device ${request.device} was not opened.` } };
  try {
    const work = () => deviceOps[op](device, request).finally(quiet);
    return { result: (await guarded(() => talkingTo(device.url, work))) ?? {} };
  } catch (failure) {
    return { error: describeFailure(failure) };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const { id, ...request } = JSON.parse(line);
  process.stdout.write(`${JSON.stringify({ id, ...(await answer(request)) })}\n`);
}
// The client's timers would keep the process alive.
process.stdout.write("", () => process.exit());
