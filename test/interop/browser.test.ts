import { once } from "node:events";
import { createServer } from "node:http";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { createClient } from "../../src/client/index.js";
import { embedded } from "../support/embedded.js";
import { startSite } from "../support/example-site.js";
import { lastCode } from "../support/serve.js";

const ADDRESS = "andré@example.org";
const NOTES = { secure: "My diary <b>ünïcode</b>", recoverable: "My bookmarks" };

async function launch() {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  onTestFinished(() => browser.close());
  return browser;
}

/** A browser profile of its own, as a new device would have. */
async function newDevice(browser, url, sent) {
  const context = await browser.newContext();
  context.setDefaultTimeout(120_000);
  context.on("request", (request) => sent.push(request.postDataBuffer() ?? Buffer.alloc(0)));
  const page = await context.newPage();
  const response = await page.goto(url);
  expect(response.headers()["content-security-policy"]).toMatch(/script-src 'self';/);

  /** Fills fields by their labels, presses a button, and gives the status line. */
  async function press(name, fields = {}) {
    for (const [label, text] of Object.entries(fields)) {
      await page.getByLabel(new RegExp(`^${label}`)).fill(text);
    }
    await page.getByRole("button", { name }).click();
    return page.locator("#status:not(.busy)").textContent();
  }
  const notes = async () => ({
    secure: await page.inputValue("#secure"),
    recoverable: await page.inputValue("#recoverable"),
  });
  return { page, press, notes };
}

/** Gives a function that tells the values which the bar has shown on a frame, so while the page was not stalled. */
async function watchProgress(page) {
  const shown = await page.evaluateHandle(() => {
    const values = new Set();
    const bar = document.querySelector("progress");
    const look = () => {
      if (!bar.hidden) values.add(bar.value);
      requestAnimationFrame(look);
    };
    look();
    return values;
  });
  return () => shown.evaluate((values) => [...values]);
}

test("create, store, change, reset and read in Chromium", async () => {
  const { url, accounts, storedFiles } = await startSite();
  const browser = await launch();
  const sent = [];
  const code = (purpose) => ({ Code: lastCode(accounts.sink, purpose, ADDRESS) });
  const as = (Password) => ({ Address: " André@Example.org", Password });
  const loggedIn = `Logged in as ${ADDRESS}.`;

  const laptop = await newDevice(browser, url, sent);
  const progress = await watchProgress(laptop.page);
  expect(await laptop.press("Create account", as("first pässword"))).toMatch(/code in your mail/);
  expect((await progress()).filter((value) => value > 0 && value < 1).length).toBeGreaterThan(2);
  expect(await laptop.press("Confirm", { Code: "00".repeat(16) })).toBe("The code is not valid");
  expect(await laptop.press("Confirm", code("verify"))).toBe(loggedIn);
  expect(await laptop.press("Save", { Secure: NOTES.secure, Recoverable: NOTES.recoverable })).toBe("Saved.");
  expect(await laptop.press("Change password", { "New password": "second pässword" })).toMatch(/has changed/);

  const phone = await newDevice(browser, url, sent);
  expect(await phone.press("Log in", as("first pässword"))).toBe("The account ID or password is wrong");
  expect(await phone.press("Log in", as("second pässword"))).toBe(loggedIn);
  expect(await phone.notes()).toEqual(NOTES);
  await phone.page.getByRole("button", { name: "Log out" }).click();

  expect(await phone.press("Reset to this password", as("third pässword"))).toMatch(/code in your mail/);
  expect(await phone.press("Confirm", code("reset"))).toBe(loggedIn);
  expect(await phone.notes()).toEqual({ ...NOTES, secure: "" });
  expect(await phone.page.textContent("#secure-fault")).toBe("This note was lost in a reset.");
  if (process.env.KEYWRAP_SCREENSHOT) await phone.page.screenshot({ path: process.env.KEYWRAP_SCREENSHOT });

  // Node's OpenSSL has to agree with what the browser stretched and encrypted.
  const login = await createClient({ url: accounts.url }).login({ accountId: ADDRESS, password: "third pässword" });
  const recoverable = storedFiles().find((file) => file[1] === 0x02);
  expect(Buffer.from(await login.site(ADDRESS, url).decrypt("recoverable", recoverable)).toString()).toBe(
    NOTES.recoverable,
  );

  const seen = Buffer.concat([...sent, ...storedFiles()]).toString();
  // The worker's requests are among them.
  expect(seen).toContain('"handshakeId"');
  for (const secret of [...Object.values(NOTES), "pässword"]) expect(seen).not.toContain(secret);
});

/** Serves strict-page.js under an add-on's rule on scripts, with what a user and a site's server would tell it. */
async function serveStrictPage({ url, sink }) {
  const options = { bundle: true, platform: "browser", format: "esm", write: false };
  const [script] = (await build({ entryPoints: ["test/interop/strict-page.js"], ...options })).outputFiles;
  const wellKnown = async (name) => (await fetch(`${url}/.well-known/${name}`)).json();
  const trust = {
    issuer: (await wellKnown("keywrap")).issuer,
    issuerKey: (await wellKnown("browserid"))["public-key"],
  };
  const json = (value) => ["application/json", JSON.stringify(value)];
  const routes = {
    "/": () => ["text/html", '<!doctype html><body><script type="module" src="/page.js"></script>'],
    "/page.js": () => ["text/javascript", script.text],
    "/accounts": () => json(url),
    "/trust": () => json(trust),
    "/code/verify": () => json(lastCode(sink, "verify", "ann@example.org")),
    "/code/reset": () => json(lastCode(sink, "reset", "ann@example.org")),
  };
  const policy = `default-src 'none'; script-src 'self'; connect-src 'self' ${url}`;
  const server = createServer((request, response) => {
    const [type, body] = routes[request.url]?.() ?? json({});
    response.writeHead(200, { "content-type": type, "content-security-policy": policy }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test("the client and the verifier work under a policy that blocks eval", async () => {
  const page = await (await launch()).newPage();
  await page.goto(await serveStrictPage(await embedded()));
  expect(JSON.parse(await page.locator("output").textContent({ timeout: 120_000 }))).toEqual({
    note: [1, 2, 3],
    proved: "ann@example.org",
    malformed: expect.stringContaining("is no SrpStartResponse: the body must have required property"),
    eval: expect.stringMatching(/^EvalError: .*Content Security Policy/),
  });
});
