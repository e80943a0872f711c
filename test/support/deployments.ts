import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect, createServer as createTcpServer } from "node:net";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { openDeployment } from "../../src/harness/targets/deployment.js";
import { isRunning } from "./broken-run.js";
import { scratchFolder } from "./keywrap.js";

/** Commands for small-server.js, whose processes end with the test. */
export function smallServers() {
  const folder = scratchFolder();
  const linesOf = (name) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8").match(/\d+/g) : [];
  const running = () => linesOf("pids").filter(isRunning);
  onTestFinished(() => running().forEach((pid) => void process.kill(Number(pid), "SIGKILL")));
  const program = `env FOLDER='${folder}' '${process.execPath}' '${resolve("test/support/small-server.js")}'`;
  return {
    folder,
    linesOf,
    running,
    command: (flags = "") => `${program} ${flags}`,
    stop: `kill $(cat '${folder}/pid')`,
  };
}

export async function deploy(options, traits?) {
  const deployment = await openDeployment({ smtpPort: 0, ...options }, traits);
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= deployment.close());
  onTestFinished(close);
  return { ...deployment, close };
}

export const pidAt = async (url) => text((await once(request(`${url}/pid`, { agent: false }).end(), "response"))[0]);

export async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A proxy that stays up. Without its back end it answers with a status, or resets the connection. */
export function proxyTo(port, whenDown: number | "reset") {
  const backEnd = { host: "127.0.0.1", port };
  const relay = (socket) => {
    const upstream = connect(backEnd).on("error", () => socket.resetAndDestroy());
    socket
      .on("error", () => upstream.destroy())
      .pipe(upstream)
      .pipe(socket);
  };
  const forward = (incoming, response) => {
    const { method, url: path } = incoming;
    const pass = (answer) => answer.pipe(response.writeHead(answer.statusCode));
    const outgoing = request({ ...backEnd, method, path, agent: false }, pass);
    incoming.pipe(
      outgoing.on("error", () => (response.headersSent ? response.destroy() : response.writeHead(whenDown).end())),
    );
  };
  return listening(whenDown === "reset" ? createTcpServer(relay) : createServer(forward));
}
