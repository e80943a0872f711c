// Serves discovery at $PORT, or on the socket that --fd names, and answers all else with its process id. It logs each
// request, and writes its id to $FOLDER/pid. On SIGTERM it serves on for --linger ms, and then writes $FOLDER/saved.
// It closes a connection that has been idle for --idle ms.
import { appendFileSync, writeFileSync, writeSync } from "node:fs";
import { createServer } from "node:http";
import { parseArgs } from "node:util";
import { DEFAULT_SETTINGS } from "../../dist/src/server/settings.js";

const text = { type: "string" };
const {
  port = process.env.PORT,
  fd,
  linger = 0,
  idle = 0,
} = parseArgs({ options: { port: text, fd: text, linger: text, idle: text } }).values;
const { FOLDER } = process.env;

appendFileSync(`${FOLDER}/pids`, `${process.pid}\n`);
writeFileSync(`${FOLDER}/pid`, String(process.pid));
process.once("SIGTERM", () =>
  setTimeout(() => {
    appendFileSync(`${FOLDER}/saved`, `${process.pid}\n`);
    process.exit();
  }, linger),
);
const server = createServer(({ url }, response) => {
  // Unlike `console`, this does not swallow EPIPE.
  for (const stream of [1, 2]) writeSync(stream, `${process.pid} got ${url}\n`);
  if (url === "/.well-known/keywrap") response.end(JSON.stringify(DEFAULT_SETTINGS.discovery));
  else if (url === "/pid") response.end(String(process.pid));
  else if (url === "/die") process.exit(7);
  else response.writeHead(500).end(() => setImmediate(() => writeSync(2, `Traceback of ${url}\n`)));
});
server.on("connection", (socket) => socket.setTimeout(Number(idle), () => socket.destroy()));
server.listen(fd ? { fd: Number(fd) } : { port: Number(port), host: "127.0.0.1" });
