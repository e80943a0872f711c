import { once } from "node:events";
import { createServer } from "node:http";
import { inspect } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import manifest from "../../../package.json" with { type: "json" };
import { KeywrapError } from "../../../src/crypto/errors.js";
import { embedded } from "../../support/embedded.js";
import { honestCalls, REQUIRED } from "./honest-calls.js";
import { plain, spoilt, withForeignBytes } from "./spoil.js";

// A test cannot declare tests.
vi.mock("../../../suites/plan-as-tests.js", () => ({ planAsTests() {} }));

/** The server's refusal, or a later one of the library, would be luck. */
const CODES = ["invalid-argument", "invalid-config", "invalid-public-key"];

async function exportsOfThePackage() {
  const paths = Object.values(manifest.exports).flatMap((entry) => entry.default ?? []);
  return Object.assign({}, ...(await Promise.all(paths.map((path) => import(path.replace("./dist", "../../.."))))));
}

async function movedSite() {
  const moved = JSON.stringify({ version: 1, movedTo: "https://example.com" });
  const server = createServer((_request, response) => response.end(moved));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Makes each honest call, and finds the methods of what it gives. `andThen` may call the function again. */
async function tour(convert, andThen = async (_name, _call, _fields) => {}) {
  const calls = honestCalls(await embedded(), await movedSite());
  const exported = await exportsOfThePackage();
  const reachable = new Map(Object.keys(exported).map((name) => [name, exported]));
  const results = {};
  for (const [name, fieldsFor] of Object.entries(calls)) {
    const fields = await fieldsFor(results);
    const ownName = name.split(".").at(-1);
    const target = reachable.get(name)[ownName];
    expect(Object.keys(fields).length, `the arguments of ${name}`).toBeGreaterThanOrEqual(target.length);
    const call = async (given) =>
      target.prototype instanceof Error ? new target(...Object.values(given)) : target(...Object.values(given));
    const result = await call(convert(fields));
    results[name] = result;
    for (const key in Object(result)) if (typeof result[key] === "function") reachable.set(`${ownName}.${key}`, result);
    await andThen(name, call, fields);
  }
  expect(Object.keys(calls).sort(), "each function needs an honest call").toEqual([...reachable.keys()].sort());
  return results;
}

test("each function that a user can reach refuses each spoilt argument, and names it", async () => {
  const faults = [];
  let tried = 0;
  await tour(plain, async (name, call, honest) => {
    for (const { fields, words, value } of spoilt(honest, undefined, REQUIRED[name])) {
      tried++;
      const error = await call(fields).then(
        () => "no refusal",
        (thrown) => thrown,
      );
      if (error instanceof KeywrapError && CODES.includes(error.code) && error.message.includes(words)) continue;
      faults.push(`${name}, ${words} as ${inspect(value, { breakLength: 999 }).slice(0, 40)}: ${error}`);
    }
  });
  expect(faults.slice(0, 20), `${faults.length} of ${tried}`).toEqual([]);
  expect(tried).toBeGreaterThan(3000);
});

test("each takes a Buffer from another realm, and gives the same result", async () => {
  const [ours, foreign] = [await tour(plain), await tour(withForeignBytes)];
  const pure = ["deriveAccountKeys", "wrap", "unwrap", "deriveDomainKey", "encryptSiteData", "decryptSiteData"];
  for (const name of [...pure, "site.decrypt", "movedFrom.decrypt"]) expect(foreign[name], name).toEqual(ours[name]);
});
