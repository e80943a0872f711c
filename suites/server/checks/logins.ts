import { setUp } from "../../../src/harness/base/outcomes.js";
import { KINDS } from "../../shared/model/grants.js";
import { expectRefusal } from "../driver/reply.js";
import { ensureDistinct, repeat } from "../driver/sampling.js";
import { serverCheck as check } from "../driver/server.js";

const KEPT_LOGINS = KINDS.login.kept;

export const loginChecks = [
  check(
    "server/login/keeps-several",
    { covers: ["LOGIN-1"], hint: "Store logins by their id, not by their account." },
    async (server) => {
      const account = await server.newAccount();
      const logins = await repeat(KEPT_LOGINS, () => account.logIn());
      ensureDistinct(
        logins.map(({ loginId }) => loginId),
        "loginId",
      );
      for (const login of logins) await account.expectKeys(login, "in one of 8 open logins");
    },
  ),

  check("server/login/outlives-a-wrong-password", { covers: ["LOGIN-1", "ERR-2"] }, async (server) => {
    const account = await server.newAccount();
    await setUp("have a login refused", () => account.expectNoLogin(server.newPassword(), "a wrong password"));
    await account.expectKeys(account.login, "after a stranger tried a wrong password");
  }),

  check("server/login/logout-ends-it", { covers: ["LOGIN-2"] }, async (server) => {
    const { login } = await server.newAccount();
    await login.call("logout", {}, "a logout");
    await expectRefusal(login.send("keys", {}), "invalid-login", "a request after a logout");
  }),

  check("server/login/logout-spares-the-others", { covers: ["LOGIN-2"] }, async (server) => {
    const account = await server.newAccount();
    await setUp("log in and out", async () => (await account.logIn()).call("logout", {}));
    await account.expectKeys(account.login, "after another login logged out");
  }),
];
