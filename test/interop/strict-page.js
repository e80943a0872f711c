// Runs in Chromium, for browser.test.ts. The page starts it, since what a debugger runs is exempt from the policy.
import { createClient } from "keywrap-conformance";
import { parseOrigin, verifyAssertion } from "keywrap-conformance/crypto";

const address = "ann@example.org";
const json = async (url) => (await fetch(url)).json();
const faultOf = (work) =>
  Promise.resolve()
    .then(work)
    .then(
      () => "none",
      (error) => `${error.name}: ${error.message}`,
    );

async function liveALife(url) {
  const client = createClient({ url, kdf: "test", floor: "test" });
  await client.create({ accountId: address, address, password: "first" });
  const login = await client.login({ accountId: address, password: "first" });
  await login.verifyAddress(address, await json("/code/verify"));

  const frame = document.body.appendChild(document.createElement("iframe"));
  const note = frame.contentWindow.Uint8Array.of(1, 2, 3);
  const ciphertext = await login.site(address, location.origin).encrypt("recoverable", note);
  await login.changePassword({ password: "second" });
  const staged = await client.stageReset({ accountId: address, address, password: "third" });
  await client.commitReset(staged, await json("/code/reset"));

  const site = (await client.login({ accountId: address, password: "third" })).site(address, location.origin);
  const trust = await json("/trust");
  return {
    note: [...(await site.decrypt("recoverable", ciphertext))],
    proved: await verifyAssertion(await site.assert(), parseOrigin(location.origin), { ...trust, now: Date.now() }),
    malformed: await faultOf(() => createClient({ url: location.origin }).login({ accountId: "a", password: "a" })),
  };
}

const life = await liveALife(await json("/accounts")).catch((error) => ({ error: String(error) }));
const output = document.body.appendChild(document.createElement("output"));
output.textContent = JSON.stringify({ ...life, eval: await faultOf(() => new Function("")) });
