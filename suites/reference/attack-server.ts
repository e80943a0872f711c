import { ServerTarget } from "../../src/harness/targets/server-target.js";
import type { Method } from "../../src/protocol/routes.js";
import type { Parts } from "../../src/server/parts.js";
import { deployReference, type EmbeddedOptions } from "./server.js";
import { wrapPart } from "./wrap-part.js";

/**
 * The reference server, handed each request and relieved of each mail in memory. Sockets and SMTP are for the server
 * suite to judge, and would take a third of the attack suite's time.
 */
export async function openInMemory(methods: Method[], alter?: EmbeddedOptions["alter"]): Promise<ServerTarget> {
  const started: Parts[] = [];
  const deployment = await deployReference({
    discovery: { methods },
    alter(parts) {
      started.push(parts);
      return alter?.(parts);
    },
  });
  const server = await ServerTarget.open(deployment);
  for (const { mailer, router } of started) {
    mailer.send = async ({ to, text }) =>
      deployment.sink.keep({ recipients: [to], smtpUtf8: false, text, html: "", headers: [] });
    wrapPart(server.http, "send", () => async ({ method, path, body = "" }, signal) => {
      signal?.throwIfAborted();
      const start = performance.now();
      const answer = await router.answer({ method, path, headers: {}, body: Buffer.from(body) });
      const [fields, bytes] = [Object.entries(answer.headers), Buffer.from(JSON.stringify(answer.body))];
      return { ...answer, fields, body: bytes, milliseconds: performance.now() - start };
    });
  }
  return server;
}
