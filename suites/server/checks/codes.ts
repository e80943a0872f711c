import { setUp } from "../../../src/harness/base/outcomes.js";
import { GUESS } from "../../shared/model/requests.js";
import { FIRST, SECOND, THIRD } from "../cases/histories/plan/owner.js";
import { scripted, scriptedFromNothing } from "../cases/histories/scripted-check.js";
import { expectOneWinner, expectRefusal, expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import { serverCheck as check } from "../driver/server.js";
import { randomCodeChecks } from "./random-codes.js";

/** Near misses, which catch a comparison of a prefix or a suffix. */
function nearMisses(hex: string): Record<string, string> {
  const flip = (digit = ""): string => (digit === "0" ? "1" : "0");
  return {
    "its first digit altered": flip(hex[0]) + hex.slice(1),
    "its last digit altered": hex.slice(0, -1) + flip(hex.at(-1)),
  };
}

export const codeChecks = [
  check(
    "server/code/verify-rejects-wrong-code",
    { covers: ["ADDR-6", "ERR-2"], hint: "Compare the hash of the whole code." },
    async (server) => {
      const account = await server.newAccount();
      const { mailbox, code } = await account.addUnverified();
      for (const [what, wrong] of Object.entries(nearMisses(code))) {
        await expectRefusal(account.tryVerify(mailbox, wrong), "invalid-code", `the code with ${what}`);
      }
      await expectSuccess(account.tryVerify(mailbox, code), "the right code after a wrong one", {
        requirement: "ERR-2",
      });
    },
  ),

  scripted(
    "server/code/verify-rejects-code-of-another-address",
    { covers: ["ADDR-6", "ERR-2"], hint: "Store the address with the code, and compare it." },
    (owner, ask) => {
      const [code, another] = [owner.does(ask.add(SECOND)), owner.does(ask.add(THIRD))];
      owner.mayNot(ask.verify(SECOND, another));
      owner.may(ask.verify(SECOND, code), "ERR-2");
    },
  ),

  scripted(
    "server/code/verify-rejects-code-of-another-account",
    { covers: ["ADDR-6"], hint: "Store the account with the code, and compare it." },
    (owner, ask) => {
      const other = owner.stranger().signUp();
      const [code, foreign] = [owner.does(ask.add(SECOND)), other.does(other.ask.add(SECOND))];
      owner.mayNot(ask.verify(SECOND, foreign));
      owner.may(ask.verify(SECOND, code), "ADDR-7");
    },
  ),

  scripted("server/code/verify-needs-the-address", { covers: ["ADDR-6"] }, (owner, ask) => {
    owner.mayNot(ask.verify(THIRD, owner.does(ask.add(SECOND))));
    owner.mayNot(ask.verify(FIRST, GUESS));
  }),

  scripted(
    "server/code/serves-one-purpose",
    { covers: ["CODE-2", "ADDR-6", "RESET-4"], hint: "Store the purpose with the code, and compare it." },
    (owner, ask) => {
      const [code, staging] = [owner.does(ask.add(SECOND)), owner.does(ask.stage())];
      for (const address of [SECOND, FIRST]) owner.mayNot(ask.verify(address, staging));
      owner.mayNot(ask.commit(staging, code));
      owner.may(ask.verify(SECOND, code));
      owner.mayCommit(staging);
    },
  ),

  scriptedFromNothing("server/code/verify-code-works-once", { covers: ["CODE-2", "ADDR-6"] }, (owner, ask) => {
    const code = owner.does(ask.create());
    owner.does(ask.verify(FIRST, code));
    owner.mayNot(ask.verify(FIRST, code));
  }),

  scripted("server/code/reset-code-works-once", { covers: ["CODE-2", "RESET-7"] }, (owner, ask) => {
    const staging = owner.does(ask.stage());
    owner.does(ask.commit(staging));
    owner.script.logIn(owner.id);
    owner.mayNot(ask.commit(staging));
  }),

  check("server/code/verifies-race", { covers: ["CODE-2"] }, async (server) => {
    const account = await server.newAccount();
    const logins = await setUp("log in", () => repeat(3, () => account.logIn()));
    await repeat(2, async () => {
      const { mailbox, code } = await account.addUnverified();
      await expectOneWinner(
        server,
        logins.map((login) => account.tryVerify(mailbox, code, login)),
        ["invalid-code"],
        "uses of one verify code",
      );
    });
  }),

  check("server/code/commits-race", { covers: ["CODE-2", "CHANGE-5"] }, async (server) => {
    const account = await server.newAccount();
    await repeat(2, async () => {
      const staged = await setUp("stage a reset", () => account.stage());
      await expectOneWinner(
        server,
        [1, 2, 3, 4].map(() => account.tryCommit(staged)),
        ["invalid-code", "conflict"],
        "uses of one reset code",
      );
    });
  }),

  ...randomCodeChecks,
];
