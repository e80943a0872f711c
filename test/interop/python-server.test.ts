import { expect, test } from "vitest";
import { keywrapJson } from "../support/keywrap.js";
import { ADAPTERS, SERVERS, unpassed } from "./examples.js";

const WITH_HOOKS = [
  ...["--start", SERVERS.python, "--restart"],
  ...["--dump", 'sqlite3 -cmd ".timeout 30000" "$KEYWRAP_DATA_DIR/accounts.db" .dump'],
  ...["--signing-key", 'cat "$KEYWRAP_DATA_DIR/issuer.pem"'],
  ...["--advance-clock", 'cd "$KEYWRAP_DATA_DIR"; echo $(($(cat clock) + KEYWRAP_SECONDS)) >next && mv next clock'],
];

test("the Python server passes every check of `keywrap server`", async () => {
  const { status, json } = await keywrapJson(["server", ...WITH_HOOKS, "--tls", "--strict"]);

  expect(unpassed(json)).toEqual([]);
  expect(json.verdict).toMatchObject({ outcome: "conforms", uncheckedMusts: [] });
  expect(status).toBe(0);
}, 1_200_000);

test("the Python client with that server passes every check of `keywrap system`", async () => {
  const { status, json } = await keywrapJson(["system", ...WITH_HOOKS, "--kdf", "test", "--", ...ADAPTERS.python]);

  expect(unpassed(json, /recovery|needs-the-old-password|older-data|login-code/)).toEqual([]);
  expect(json.verdict.outcome).toBe("conforms");
  expect(status).toBe(0);
}, 1_200_000);
