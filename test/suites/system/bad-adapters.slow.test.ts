import { describe, expect, test } from "vitest";
import { deployToy } from "../../../suites/evidence/variants/toy/deployment.js";
import { keywrapJson } from "../../support/keywrap.js";
import { judgeToy } from "./toy-system.js";

const OPS = ["open", "create", "verifyAddress", "login", "changePassword", "stageReset", "commitReset"];
const DATA_OPS = ["encrypt", "decrypt"];

describe("keywrap system passes nothing for an adapter that", () => {
  test.each([
    ["refuses all", "adapter.refuse()"],
    ["errs", '({ error: { code: "internal" } })'],
    ["returns empty results", "({ result: {} })"],
    ["dies", "process.exit(0)"],
  ])("%s", async (_name, answer) => {
    const { deployment } = await deployToy({});
    const script = `for (const op of ${JSON.stringify([...OPS, ...DATA_OPS])})
      adapter.ops[op] = () => (op === "open" ? { result: {} } : ${answer});
      adapter.hello.system = { verify: "none" };`;
    const adapter = ["node", "test/support/script-adapter.js", script];
    const args = ["system", deployment.url, "--smtp-port", "0", "--only", "system", "--", ...adapter];
    const { status, json } = await keywrapJson(args).finally(deployment.close);
    expect(status).not.toBe(0);
    expect(json.verdict.counts.passed).toBe(0);
  });
});

describe.concurrent("there is no pass", () => {
  const only = ["system/life/account-made-anew-has-new-keys", "system/change/replaces-the-password"];
  const QUICK = { mail: "kept", mailSeconds: 2, only: [...only, "system/reset/replaces-the-password"] } as const;

  test("though the same checks pass on a whole adapter", async () => {
    expect((await judgeToy(QUICK)).names("passed")).toHaveLength(3);
  });

  test.each([...OPS.slice(1), ...DATA_OPS, "deleteAccount"])("if %s does nothing", async (op) => {
    expect((await judgeToy({ ...QUICK, alter: () => ({ [op]: () => ({}) }) })).exitCode).not.toBe(0);
  });

  test.each([...OPS, ...DATA_OPS])("if %s is not offered", async (op) => {
    expect((await judgeToy({ ...QUICK, alter: () => ({ [op]: undefined }) })).exitCode).not.toBe(0);
  });

  test("on the wire if the client goes past the proxy", async () => {
    const { names } = await judgeToy({
      mail: "kept",
      only: ["system/wire"],
      alter: (ops, { deployment: { url } }) => ({ open: (request) => ops.open?.({ ...request, url }) }),
    });
    expect([names("passed"), names("error").length]).toEqual([[], 6]);
  });
});
