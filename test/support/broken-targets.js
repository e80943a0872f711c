import { join } from "node:path";

const commandOf = (file, args) => [process.execPath, join(import.meta.dirname, file), ...args];

/** The arguments of `keywrap` that name a target with this fault. */
export const brokenAdapter = (...args) => ["--", ...commandOf("broken-adapter.js", args)];
export const brokenServer = (...args) => [
  "--start",
  commandOf("broken-server.js", args)
    .map((word) => `'${word}'`)
    .join(" "),
];
