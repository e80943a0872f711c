import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { isListening } from "../../src/harness/network/endpoint.js";
import { freePort } from "../support/free-port.js";
import { scratchFolder } from "../support/keywrap.js";

const TEMPORARY = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];

/** Debian's nginx with a prefix of its own, as a proxy for a free port. `command` starts it as a daemon. */
export async function nginxSetUp() {
  const [folder, port, backEnd] = [scratchFolder(), await freePort(), await freePort()];
  // Under root, the workers run as nobody.
  chmodSync(folder, 0o755);
  writeFileSync(
    join(folder, "nginx.conf"),
    `pid nginx.pid;
    events {}
    http {
      access_log off;
      ${TEMPORARY.map((name) => `${name}_temp_path ${name};`).join(" ")}
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass http://127.0.0.1:${backEnd}; }
      }
    }`,
  );
  const command = `/usr/sbin/nginx -p '${folder}' -c nginx.conf -e stderr`;
  return { folder, backEnd, command, url: `http://127.0.0.1:${port}` };
}

/** One that is up before its back end, and ends with the test. */
export async function runningNginx() {
  const nginx = await nginxSetUp();
  const child = spawn(`exec ${nginx.command} -g 'daemon off;'`, { shell: true, stdio: "ignore" });
  const ended = once(child, "exit");
  onTestFinished(async () => void (child.kill() && (await ended)));
  await expect.poll(() => isListening(nginx.url), { timeout: 60_000 }).toBe(true);
  return nginx;
}
