import { FIRST, SECOND, THIRD } from "../cases/histories/plan/owner.js";
import { scripted, scriptedFromNothing } from "../cases/histories/scripted-check.js";
import { serverCheck as check } from "../driver/server.js";

export const deleteChecks = [
  check("server/delete/removes-the-account", { covers: ["DELETE-1"] }, async (server) => {
    const account = await server.newAccount();
    await account.login.call("deleteAccount", {}, "a delete");
    await account.expectNoLogin(account.password, "the password of a deleted account");
  }),

  scripted(
    "server/delete/leaves-nothing-open",
    { covers: ["DELETE-2"], hint: "End them with the delete, and not when the ID is next used." },
    (owner, ask) => {
      const logins = [owner.login, owner.script.logIn(owner.id)];
      const staging = owner.does(ask.stage());
      owner.does(ask.plain("deleteAccount"));
      for (const login of logins) owner.mayNot({ act: "keys", login });
      owner.mayNot(ask.commit(staging));
    },
  ),

  scriptedFromNothing(
    "server/delete/frees-the-id",
    { covers: ["DELETE-1"], hint: "Delete the addresses and keys with the account." },
    (nobody) => {
      const first = nobody.stranger("bob", FIRST).signUp();
      first.addVerified(SECOND);
      first.does(first.ask.plain("deleteAccount"));
      const second = first.stranger("bob", THIRD).maySignUp();
      second.getsKeys();
      second.getsAddresses();
    },
  ),
];
