import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";

/** Bundles for a browser, where importing a module of Node's is an error, and runs as in a strict page: with no eval. */
async function load(entry) {
  const stdin = { contents: `export * from "${entry}"`, resolveDir: "." };
  const options = { bundle: true, platform: "browser", globalName: "library", write: false };
  const { outputFiles, warnings } = await build({ stdin, ...options });
  expect(warnings).toEqual([]);
  // This finds it on a path that no test takes, too.
  expect(outputFiles[0].text.match(/\b(eval|Function)\s*\(/g)).toBeNull();
  const globals = { crypto, performance, setTimeout, TextDecoder, TextEncoder, Uint8Array, URL };
  return runInNewContext(`${outputFiles[0].text}; library`, globals, { contextCodeGeneration: { strings: false } });
}

test("the client bundles with no Node shim and no eval, and then refuses to pin", async () => {
  const { createClient } = await load("keywrap-conformance");
  expect(createClient({ url: "https://127.0.0.1" })).toHaveProperty("login");
  expect(() => createClient({ url: "https://127.0.0.1", pins: ["ab".repeat(32)] })).toThrow("cannot pin");
});

test("the bundled crypto core needs no eval, and stretches as Node does", async () => {
  const bundled = await load("keywrap-conformance/crypto");
  const { stretch } = await import("../../src/crypto/index.js");
  expect([...(await bundled.stretch("a", "b", "test")).C]).toEqual([...(await stretch("a", "b", "test")).C]);
});
