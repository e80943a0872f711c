import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { Device } from "./device.js";
import { describeFailure } from "./failures.js";
import { watch } from "./watch.js";

const { name, version } = createRequire(import.meta.url)("etebase/package.json");
const devices = new Map();

const fromHex = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));
const toHex = (bytes) => Buffer.from(bytes).toString("hex");

function onDevice({ device }) {
  if (!devices.has(device)) throw new Error(`The device ${device} was not opened.`);
  return devices.get(device);
}

const ops = {
  open({ device, url }) {
    devices.set(device, new Device(url));
  },
  create: (request) => onDevice(request).create(request.accountId, request.address, request.password),
  login: (request) => onDevice(request).login(request.accountId, request.password),
  changePassword: (request) => onDevice(request).changePassword(request.password),
  store: (request) => onDevice(request).store(request.name, fromHex(request.data)),
  read: async (request) => ({ data: toHex(await onDevice(request).read(request.name)) }),
  keys: (request) => ({ SUK: toHex(onDevice(request).accountKey) }),
};

/** See spec/system.md#declarations. */
const system = {
  categories: ["secure"],
  perOrigin: [],
  perEmail: [],
  accountId: "username",
  verify: "none",
  reset: "none",
};

async function answer({ op, ...request }) {
  if (op === "hello") return { result: { name, version, ops: Object.keys(ops), system } };
  if (!Object.hasOwn(ops, op)) return { error: { code: "unknown-op", message: `There is no op ${op}.` } };
  try {
    return { result: (await watch(() => ops[op](request))) ?? {} };
  } catch (failure) {
    return { error: describeFailure(failure) };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const { id, ...request } = JSON.parse(line);
  console.log(JSON.stringify({ id, ...(await answer(request)) }));
}
// A request that was never answered would keep the process alive.
process.stdout.write("", () => process.exit());
