import { fromHex } from "../../../src/crypto/bytes.js";
import { freshAddress, freshName, type Mailbox } from "../../../src/harness/mail/mailbox.js";
import type { CodePurpose } from "../../../src/protocol/mail.js";
import { type Circumstances, type Sample, TWISTER_WORDS } from "../../shared/weak-secrets/index.js";
import {
  expectRandom,
  knownOfNames,
  knownOfRecord,
  SAMPLES,
  SAMPLING,
  severalAccounts,
  timed,
} from "../cases/secrets/draws.js";
import { mailedCodes } from "../cases/secrets/mailed-codes.js";
import type { Password } from "../driver/password.js";
import { expectSuccess } from "../driver/reply.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";

const code = (name: string) => ({ name, bits: 128, requirement: "CODE-1" });
const secret = (name: string, requirement: string) => ({ name, bits: 256, requirement });

/** A server may limit an account's stagings to a few more than it has to keep. */
const ROUNDS_PER_ACCOUNT = 10;

/** A request that has one code mailed, to a mailbox that no other request of its batch has. */
interface Mailing {
  readonly mailbox: Mailbox;
  send(): Promise<Circumstances["known"]>;
}

/** Sends the requests back to back, and only then waits for their mail. */
async function codesOf(purpose: CodePurpose, mailings: readonly Mailing[]): Promise<Sample[]> {
  const sent: (Circumstances & Pick<Mailing, "mailbox">)[] = [];
  for (const { mailbox, send } of mailings) {
    const [known, window] = await timed(send);
    sent.push({ mailbox, known, window });
  }
  return Promise.all(
    sent.map(async ({ mailbox, ...rest }) => ({ ...rest, value: fromHex(await mailbox.nextCode(purpose)) })),
  );
}

/** The same requests again show a code that depends on them alone, or on them and a coarse clock. */
async function firstAndSecondCodes(mailings: readonly Mailing[]): Promise<Sample[][]> {
  const first = await codesOf("verify", mailings);
  const second = await codesOf("verify", mailings);
  const withFirst = (sample: Sample, at: number) => ({
    ...sample,
    known: { ...sample.known, "the first code": first[at]?.value ?? "" },
  });
  return [first, second.map(withFirst)];
}

const creating = ({ accountId, address, mailbox, password, RUK, server, createRequest }: Account): Mailing => ({
  mailbox,
  async send() {
    await expectSuccess(server.api.post("create", createRequest), "a correct create");
    return { ...knownOfNames(accountId, address), ...knownOfRecord(password), RUK: fromHex(RUK) };
  },
});

const adding = ({ accountId, login }: Account, mailbox: Mailbox): Mailing => ({
  mailbox,
  async send() {
    await login.call("addAddress", { address: mailbox.address, recovery: true }, "an address to add");
    return { ...knownOfNames(accountId, mailbox.address), loginId: fromHex(login.loginId), K: login.K };
  },
});

async function staged(server: Server, accountId: string, address: string, password: Password): Promise<Sample> {
  const request = { accountId, address, credentials: password.credentials };
  const [{ secret }, window] = await timed(() => expectSuccess(server.api.post("stageReset", request), "a staging"));
  return { value: fromHex(secret), known: { ...knownOfNames(accountId, address), ...knownOfRecord(password) }, window };
}

/** Gives the accounts for each round, and new ones before a limit is near. */
function accountsByRound(server: Server): (round: number) => Promise<Account[]> {
  let accounts: Account[] = [];
  return async (round) => {
    if (round % ROUNDS_PER_ACCOUNT === 0) accounts = await severalAccounts(server);
    return accounts;
  };
}

export const randomCodeChecks = [
  check("server/code/verify-codes-are-random", { covers: ["CODE-1"], ...SAMPLING }, async (server) => {
    const { methods } = server;
    const draft = (_: unknown, at: number) =>
      server.draftAccount({ method: methods[at % methods.length], ...(at % 2 === 1 && { accountId: freshName() }) });
    const values = [code("verify code of a create"), code("verify code of a create that replaces another")];
    const draw = () => firstAndSecondCodes(Array.from({ length: SAMPLES / 2 }, draft).map(creating));
    await expectRandom(server, values, draw, { earlier: mailedCodes(server, "verify") });
  }),

  check("server/code/codes-of-added-addresses-are-random", { covers: ["CODE-1"], ...SAMPLING }, async (server) => {
    const accountsFor = accountsByRound(server);
    await expectRandom(server, [code("verify code of an add"), code("verify code of a second add")], async (round) => {
      const accounts = await accountsFor(round);
      const adds = [...accounts, ...accounts].map((account) => ({ account, mailbox: server.newMailbox() }));
      const samples = await firstAndSecondCodes(adds.map(({ account, mailbox }) => adding(account, mailbox)));
      for (const { account, mailbox } of adds) await account.login.call("removeAddress", { address: mailbox.address });
      return samples;
    });
  }),

  check(
    "server/code/reset-codes-and-secrets-are-random",
    { covers: ["CODE-1", "RESET-1"], ...SAMPLING },
    async (server) => {
      const accountsFor = accountsByRound(server);
      const draw = async (round: number) => {
        const secrets: Sample[] = [];
        const staging = ({ accountId, address, mailbox, password }: Account): Mailing => ({
          mailbox,
          async send() {
            const sample = await staged(server, accountId, address, password);
            secrets.push(sample);
            return { ...sample.known, "the staging secret": sample.value };
          },
        });
        const codes = await codesOf("reset", (await accountsFor(round)).map(staging));
        const withCode = (sample: Sample, at: number) => ({
          ...sample,
          known: { ...sample.known, "the reset code": codes[at]?.value ?? "" },
        });
        return [codes, secrets.map(withCode)];
      };
      const values = [code("reset code"), secret("staging secret", "RESET-1")];
      await expectRandom(server, values, draw, { earlier: mailedCodes(server, "reset") });
    },
  ),

  check("server/decoy/staging-secrets-are-random", { covers: ["DECOY-3"], ...SAMPLING }, async (server) => {
    const password = server.newPassword();
    const stageTwice = async (accountId?: string): Promise<Sample[]> => {
      const address = freshAddress();
      const stage = () => staged(server, accountId ?? address, address, password);
      return [await stage(), await stage()];
    };
    // These cost a server least, so there are enough of them to span a Mersenne Twister's state.
    const unknown = secret("staging secret for an unknown account", "DECOY-3");
    await expectRandom(server, [unknown], async () => [await stageTwice()], { count: TWISTER_WORDS / 8 + 4 });

    const accountsFor = accountsByRound(server);
    const draw = async (round: number) => {
      const samples: Sample[] = [];
      for (const { accountId } of await accountsFor(round)) samples.push(...(await stageTwice(accountId)));
      return [samples];
    };
    const foreign = secret("staging secret for an address that the account lacks", "DECOY-3");
    await expectRandom(server, [foreign], draw, { count: SAMPLES / 2 });
  }),
];
