import { plan, type Suite, type SuitePlan } from "../../src/harness/runs/plan.js";
import type { ServerTarget } from "../../src/harness/targets/server-target.js";
import { addressChecks } from "./checks/addresses.js";
import { certificateChecks, lateCertificateChecks } from "./checks/certificates.js";
import { changeChecks } from "./checks/change.js";
import { channelChecks } from "./checks/channel.js";
import { codeChecks } from "./checks/codes.js";
import { createChecks } from "./checks/create.js";
import { credentialChecks } from "./checks/credentials.js";
import { decoyChecks, lateDecoyChecks } from "./checks/decoys.js";
import { deleteChecks } from "./checks/delete.js";
import { discoveryChecks } from "./checks/discovery.js";
import { endingChecks } from "./checks/endings.js";
import { expiryChecks } from "./checks/expiry.js";
import { ageChecks, historyChecks } from "./checks/histories.js";
import { httpChecks } from "./checks/http.js";
import { lifeChecks } from "./checks/life.js";
import { limitChecks } from "./checks/limits.js";
import { loginChecks } from "./checks/logins.js";
import { mailChecks } from "./checks/mail.js";
import { refusedMailIsNotPrinted } from "./checks/refused-mail.js";
import { resetChecks } from "./checks/reset.js";
import { restartChecks } from "./checks/restart.js";
import { srpChecks } from "./checks/srp.js";
import { paddingChecks } from "./checks/srp-padding.js";
import { storageChecks } from "./checks/storage.js";
import { textChecks } from "./checks/text.js";
import { tokenChecks } from "./checks/token.js";
import { Server } from "./driver/server.js";

export const DEFAULT_CONCURRENCY = 8;

export const serverSuite: Suite<Server> = {
  role: "server",
  checks: [
    ...lifeChecks,
    ...discoveryChecks,
    ...httpChecks,
    ...textChecks,
    ...srpChecks,
    ...paddingChecks,
    ...tokenChecks,
    ...channelChecks,
    ...createChecks,
    ...credentialChecks,
    ...loginChecks,
    ...changeChecks,
    ...deleteChecks,
    ...endingChecks,
    ...addressChecks,
    ...codeChecks,
    ...resetChecks,
    ...mailChecks,
    ...certificateChecks,
    ...decoyChecks,
    ...historyChecks,
    ...storageChecks,
    ...restartChecks,
    // Late, since they leave the server's clock ahead.
    ...lateCertificateChecks,
    ...expiryChecks,
    ...ageChecks,
    ...lateDecoyChecks,
    // Nearly last, since a server that limits by client address may shut the suite out after them.
    ...limitChecks,
    // It needs no login, and a queue that waits to try its mail again may hold up all other mail.
    refusedMailIsNotPrinted,
  ],
};

export interface ServerSuiteOptions {
  readonly concurrency?: number;
  /** See `Server.depth`. */
  readonly depth?: number;
}

export function serverPlan(open: () => Promise<ServerTarget>, options: ServerSuiteOptions = {}): SuitePlan {
  const { concurrency = DEFAULT_CONCURRENCY, depth = 1 } = options;
  return plan(serverSuite, async () => {
    const target = await open();
    return {
      target: target.deployment.url,
      concurrency,
      contextFor: (scope) => new Server(target, scope, { concurrency, depth }),
      close: () => target.close(),
    };
  });
}
