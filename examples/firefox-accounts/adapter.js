import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { Device } from "./device.js";
import { catchingEscapes } from "./escapes.js";
import { describeFailure } from "./failures.js";

/** What the auth server takes its own name to be, unless its PUBLIC_URL is set. */
const USUAL_PUBLIC_URL = "http://127.0.0.1:9000";

const { values: flags } = parseArgs({ options: { "public-url": { type: "string" } } });
const { name, version } = createRequire(import.meta.url)("fxa-js-client/package.json");
const devices = new Map();

function onDevice({ device }) {
  if (!devices.has(device)) throw new Error(`The device ${device} was not opened.`);
  return devices.get(device);
}

const ops = {
  open({ device, url, serverUrl = url }) {
    const publicUrls = flags["public-url"] ? [flags["public-url"]] : [serverUrl, url, USUAL_PUBLIC_URL];
    devices.set(device, new Device(url, publicUrls));
  },
  create: (request) => onDevice(request).create(request.accountId, request.password),
  verifyAddress: (request) => onDevice(request).verifyAddress(request.code),
  login: (request) => onDevice(request).login(request.accountId, request.password),
  confirmLogin: (request) => onDevice(request).confirmLogin(request.code),
  keys(request) {
    const { kA, kB } = onDevice(request).keys;
    return { SUK: kB, RUK: kA };
  },
  changePassword: (request) => onDevice(request).changePassword(request.password, request.oldPassword),
  makeRecoveryKey: (request) => onDevice(request).makeRecoveryKey(),
  stageReset: (request) => onDevice(request).askForReset(request.accountId, request.address),
  commitReset: (request) => onDevice(request).reset(request.code, request.password, request.recoveryKey),
  deleteAccount: (request) => onDevice(request).deleteAccount(),
};

/** See spec/system.md#declarations. */
const system = {
  verify: "before-login",
  reset: "code-first",
  recoveryKey: "with-code",
  asksOldPassword: true,
  signsServerUrl: true,
  labels: [
    ...["quickStretch:", "authPW", "unwrapBkey", "verifyHash", "wrapwrapKey", "account/keys"],
    ...["sessionToken", "keyFetchToken", "passwordChangeToken", "passwordForgotToken", "accountResetToken"],
  ].map((name) => `identity.mozilla.com/picl/v1/${name}`),
  codes: {
    verify: { header: "X-Verify-Code" },
    login: { header: ["X-Verify-Code", "X-Unblock-Code"] },
    reset: { header: "X-Recovery-Code" },
  },
};

async function answer({ op, ...request }) {
  if (op === "hello") return { result: { name, version, ops: Object.keys(ops), system } };
  if (!Object.hasOwn(ops, op)) return { error: { code: "unknown-op", message: `There is no op ${op}.` } };
  try {
    return { result: (await catchingEscapes(() => ops[op](request))) ?? {} };
  } catch (failure) {
    return { error: describeFailure(failure) };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const { id, ...request } = JSON.parse(line);
  console.log(JSON.stringify({ id, ...(await answer(request)) }));
}
