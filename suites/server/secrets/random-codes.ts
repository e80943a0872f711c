import { fromHex } from "../../../src/crypto/bytes.js";
import { freshAddress, freshName } from "../../../src/harness/mailbox.js";
import { setUp } from "../../../src/harness/outcomes.js";
import { type Sample, TWISTER_WORDS } from "../../shared/weak-secrets/index.js";
import type { Account } from "../driver/account.js";
import type { Password } from "../driver/password.js";
import { expectSuccess } from "../driver/reply.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { accountsInTurn, expectRandom, knownOfNames, knownOfRecord, ROUNDS, SAMPLING, timed } from "./draws.js";
import { mailedCodes } from "./mailed-codes.js";

const code = (name: string) => ({ name, bits: 128, requirement: "CODE-1" });
const secret = (name: string, requirement: string) => ({ name, bits: 256, requirement });

async function created(account: Account): Promise<Sample> {
  const { accountId, address, mailbox, password, RUK, server } = account;
  const [, window] = await timed(() =>
    expectSuccess(server.api.post("create", account.createRequest), "a correct create"),
  );
  const known = { ...knownOfNames(accountId, address), ...knownOfRecord(password), RUK: fromHex(RUK) };
  return { value: fromHex(await mailbox.nextCode("verify")), known, window };
}

/** Adds a new address twice, and removes it. */
async function added({ accountId, login, server }: Account): Promise<Sample[]> {
  const mailbox = server.newMailbox();
  const { address } = mailbox;
  const known = { ...knownOfNames(accountId, address), loginId: fromHex(login.loginId), K: login.K };
  const add = async (): Promise<Sample> => {
    const [, window] = await timed(() => login.call("addAddress", { address, recovery: true }, "an address to add"));
    return { value: fromHex(await mailbox.nextCode("verify")), known, window };
  };
  const samples = [await add(), await add()];
  await login.call("removeAddress", { address });
  return samples;
}

const withFirst = ([first, second]: readonly Sample[]): Sample[] =>
  first && second ? [first, { ...second, known: { ...second.known, "the first code": first.value } }] : [];

async function staged(server: Server, accountId: string, address: string, password: Password): Promise<Sample> {
  const request = { accountId, address, credentials: password.credentials };
  const [{ secret }, window] = await timed(() => expectSuccess(server.api.post("stageReset", request), "a staging"));
  return { value: fromHex(secret), known: { ...knownOfNames(accountId, address), ...knownOfRecord(password) }, window };
}

/** Each request is sent twice running, which shows a value that depends on it alone, or on it and a coarse clock. */
const twin = (round: number): number => round >> 1;

export const randomCodeChecks = [
  check("server/code/verify-codes-are-random", { covers: ["CODE-1"], ...SAMPLING }, async (server) => {
    const values = [code("verify code of a create"), code("verify code of a create that replaces another")];
    const passwords = server.methods.map((method) => server.newPassword({ method }));
    const draw = async (round: number) => {
      const password = passwords[round % passwords.length];
      const account = server.draftAccount({ password, ...(round % 2 === 1 && { accountId: freshName() }) });
      return withFirst([await created(account), await created(account)]);
    };
    await expectRandom(server, values, draw, { earlier: mailedCodes(server, "verify") });
  }),

  check("server/code/codes-of-added-addresses-are-random", { covers: ["CODE-1"], ...SAMPLING }, async (server) => {
    const accountFor = await accountsInTurn(server);
    const values = [code("verify code of an add"), code("verify code of a second add")];
    await expectRandom(server, values, async (round) => withFirst(await added(accountFor(round))));
  }),

  check(
    "server/code/reset-codes-and-secrets-are-random",
    { covers: ["CODE-1", "RESET-1"], ...SAMPLING },
    async (server) => {
      const accountFor = await accountsInTurn(server);
      const passwords = server.methods.map((method) => server.newPassword({ method }));
      const draw = async (round: number) => {
        const { accountId, address, mailbox } = accountFor(twin(round));
        const staging = await staged(server, accountId, address, passwords[twin(round) % passwords.length] as Password);
        const value = fromHex(await mailbox.nextCode("reset"));
        return [
          { ...staging, value, known: { ...staging.known, "the staging secret": staging.value } },
          { ...staging, known: { ...staging.known, "the reset code": value } },
        ];
      };
      const values = [code("reset code"), secret("staging secret", "RESET-1")];
      await expectRandom(server, values, draw, { earlier: mailedCodes(server, "reset") });
    },
  ),

  check("server/decoy/staging-secrets-are-random", { covers: ["DECOY-3"], ...SAMPLING }, async (server) => {
    const password = server.newPassword();
    let address = "";
    const stagingFor = (accountId: (round: number) => string) => async (round: number) => {
      if (round % 2 === 0) address = freshAddress();
      return [await staged(server, accountId(twin(round)), address, password)];
    };
    // These cost a server least, so there are enough of them to span a Mersenne Twister's state.
    const unknown = secret("staging secret for an unknown account", "DECOY-3");
    await expectRandom(
      server,
      [unknown],
      stagingFor(() => address),
      { rounds: TWISTER_WORDS / 8 + 4 },
    );

    const accountFor = await setUp("make accounts", () => accountsInTurn(server));
    const foreign = secret("staging secret for an address that the account lacks", "DECOY-3");
    await expectRandom(
      server,
      [foreign],
      stagingFor((at) => accountFor(at).accountId),
      { rounds: ROUNDS / 2 },
    );
  }),
];
