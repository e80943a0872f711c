import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const pathOf = (name) => fileURLToPath(new URL(`browser/${name}`, import.meta.url));

async function bundle(name, accounts) {
  const define = { ACCOUNT_SERVER: JSON.stringify(accounts) };
  const options = { bundle: true, platform: "browser", format: "esm", minify: true, write: false, define };
  return (await build({ entryPoints: [pathOf(name)], ...options })).outputFiles[0].text;
}

/** The site's files by path. A worker has a policy of its own, so the page's can stay strict. */
export async function loadAssets(accounts) {
  const asset = (type, body, allowed = "") => ({
    body,
    headers: { "content-type": `${type}; charset=utf-8`, "content-security-policy": `default-src 'none'; ${allowed}` },
  });
  const page = "script-src 'self'; style-src 'self'; connect-src 'self'; form-action 'none'; frame-ancestors 'none'";
  const worker = `connect-src ${new URL(accounts).origin}`;
  return new Map([
    ["/", asset("text/html", readFileSync(pathOf("index.html")), page)],
    ["/style.css", asset("text/css", readFileSync(pathOf("style.css")))],
    ["/page.js", asset("text/javascript", await bundle("page.js", accounts))],
    ["/worker.js", asset("text/javascript", await bundle("worker.js", accounts), worker)],
  ]);
}
