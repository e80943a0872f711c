import { randomUUID } from "node:crypto";
import { SNWebCrypto, snjs, version } from "./browser.js";
import { memoryStorage } from "./storage.js";

/** The user reads each alert, and declines each warning. */
const alertService = {
  alert: async (text) => console.error(`Alert: ${text}`),
  confirm: async () => false,
  blockingDialog: () => () => {},
};

/** The user types the password to delete the account, and cancels every other prompt. */
function answerPrompt(app, challenge, password) {
  if (app.dealloced) return;
  if (challenge.reason !== snjs.ChallengeReason.DeleteAccount) return app.cancelChallenge(challenge);
  app.addChallengeObserver(challenge, { onInvalidValue: () => setImmediate(() => app.cancelChallenge(challenge)) });
  const typed = (prompt) =>
    prompt.validation === snjs.ChallengeValidation.AccountPassword ? password : prompt.initialValue;
  const values = challenge.prompts.map((prompt) => snjs.CreateChallengeValue(prompt, typed(prompt)));
  return app.submitValuesForChallenge(challenge, values);
}

/** Launches the client with an empty workspace. `knownPassword` gives the password that its user would type. */
export async function launch(url, knownPassword) {
  // With no webSocketUrl, the client opens no WebSocket.
  const app = new snjs.SNApplication({
    identifier: randomUUID(),
    defaultHost: url,
    environment: snjs.Environment.Web,
    platform: snjs.Platform.LinuxWeb,
    appVersion: version,
    // Sessions in bearer tokens. The later version keeps them in cookies, which Node.js does not.
    apiVersion: snjs.ApiVersion.v0,
    crypto: new SNWebCrypto(),
    deviceInterface: memoryStorage(),
    alertService,
  });
  // Or else each device would sync every 30 seconds, in the midst of other devices' ops and after its proxy has closed.
  app.sync.beginAutoSyncTimer = () => {};
  await app.prepareForLaunch({
    receiveChallenge: (challenge) => setImmediate(() => answerPrompt(app, challenge, knownPassword())),
  });
  await app.launch(true);
  return app;
}
