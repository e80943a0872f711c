import { KINDS } from "../../shared/model/grants.js";
import { scripted } from "../cases/histories/scripted-check.js";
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

  scripted("server/login/outlives-a-wrong-password", { covers: ["LOGIN-1", "ERR-2"] }, (owner) => {
    owner.script.logIn(owner.id, owner.script.newPassword());
    owner.getsKeys();
  }),

  scripted("server/login/logout-ends-it", { covers: ["LOGIN-2"] }, (owner, ask) => {
    const logout = ask.plain("logout");
    owner.may(logout);
    owner.mayNot({ act: "keys", login: logout.login });
  }),

  scripted("server/login/logout-spares-the-others", { covers: ["LOGIN-2"] }, (owner) => {
    owner.does({ act: "logout", login: owner.script.logIn(owner.id) });
    owner.getsKeys();
  }),
];
