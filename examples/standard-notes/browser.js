// The client is built for a browser. This gives it as much of one as it touches, and then loads it.
import { createRequire } from "node:module";
import { confinedFetch } from "./network.js";

const require = createRequire(import.meta.url);

// Standard output is for answers.
console.log = console.info = console.debug = console.error;

globalThis.window = globalThis.self = globalThis;
globalThis.document = {};
globalThis.navigator ??= { userAgent: "Node.js", language: "en" };
globalThis.addEventListener = globalThis.removeEventListener = () => {};
globalThis.fetch = confinedFetch;

// The bundle, as in the client's own tests. The package's main file needs a bundler.
export const { SNWebCrypto } = require("@standardnotes/sncrypto-web/dist/sncrypto-web.js");
export const snjs = require("@standardnotes/snjs");
snjs.SNLog.onLog = snjs.SNLog.onError = console.error;

export const { name, version } = require("@standardnotes/snjs/package.json");
