import { SRP_METHODS } from "../../../src/crypto/srp.js";
import { CouldNotRun, ensure, messageOf, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import type { Credentials } from "../../../src/protocol/messages.js";
import type { Claim } from "../driver/belongings.js";
import { callsTo } from "../driver/call.js";
import { type ClientCheck, type ClientContext, newClaim, newSecret } from "../driver/context.js";
import { openRecord } from "../driver/records.js";
import { need } from "../driver/setups.js";
import { SECURE } from "../driver/site-data.js";
import { DRAW_ANEW, DRAWN, type DrawnKind } from "../driver/watchers/draws.js";

/** With 12 random values, some digit of 64 is the same in all of them less than once in 10^11 runs. */
const ROUNDS = 12;

/** What the client drew, in hex. `A` stands for a. */
type Draws = Record<DrawnKind, string[]>;

/** Every input is the same in each round, so that a value which is derived or cached comes again. */
async function collectDraws(
  context: ClientContext,
  rounds: number,
  founding = { ...newClaim(context), address: freshAddress() },
) {
  const draws: Draws = { IV: [], SUK: [], RUK: [], s: [], A: [], nonce: [] };
  const note = ({ WSUK, srp }: Credentials) => {
    draws.IV.push(WSUK.slice(2, 34));
    if (srp) draws.s.push(srp.s);
  };
  const noteNew = async (record: Credentials, claim: Claim) => {
    note(record);
    draws.SUK.push(await openRecord(record, claim, context.setup));
  };
  const account = await context.plant();
  note(account.record);
  const { accountId } = account.claim;
  const secrets = [newSecret(context), newSecret(context)] as const;
  const staging = { ...newClaim(context, accountId), address: account.address };
  let [claim, device] = [account.claim, await context.newDevice()];

  const { calls } = await context.server.during({}, async () => {
    for (let round = 0; round < rounds; round++) {
      if (round % 4 === 3) device = await context.newDevice();
      const created = await context.sentBy("create", () => device.do("create", founding));
      await noteNew(created.credentials, founding);
      draws.RUK.push(created.RUK);
      await noteNew((await context.sentBy("stageReset", () => device.do("stageReset", staging))).credentials, staging);

      await device.do("login", claim);
      for (const _twice of [1, 2]) {
        draws.nonce.push((await device.do("encrypt", { ...SECURE, data: "00" })).ciphertext.slice(20, 44));
      }
      const secret = secrets[round % 2 ? 1 : 0];
      note((await context.sentBy("changePassword", () => device.do("changePassword", secret))).credentials);
      claim = { accountId, ...secret };
    }
  });
  draws.A = callsTo(calls, "srpFinish").map((call) => call.message("srpFinish").A);
  return draws;
}

const manyDraws = (context: ClientContext): Promise<Draws> =>
  setUp("create, stage, log in, encrypt and change", () => collectDraws(context, ROUNDS));

function ensureNoRepeat(what: string, values: readonly string[], requirement?: string): void {
  const repeated = values.find((value, index) => values.indexOf(value) !== index);
  ensure(repeated === undefined, `The client uses the same ${what} twice.`, { seen: repeated, requirement });
}

const NAMES = Object.keys(DRAWN) as (keyof Draws)[];

const hint = DRAW_ANEW;

function freshnessCheck(name: keyof Draws): ClientCheck {
  const { id, what, requirement } = DRAWN[name];
  return check(`client/fresh/${id}`, { covers: [requirement], hint }, async (context) => {
    if (requirement === "SRP-14") need(context.adapter.declared, "methods", ...SRP_METHODS);
    const draws = await context.shared(manyDraws);
    ensureNoRepeat(what, draws[name]);
    // The first IV and salt are the suite's own, which the client must not use again either.
    const [first = "", ...others] = name === "IV" || name === "s" ? draws[name].slice(1) : draws[name];
    const fixed = [...first].findIndex((digit, index) => others.every((value) => value[index] === digit));
    ensure(
      fixed < 0,
      `Hex digit ${fixed} of the ${what} is the same in all ${others.length + 1} that the client drew.`,
      {
        seen: [first, ...others.slice(0, 2)].join(", "),
      },
    );
  });
}

export const freshnessChecks: readonly ClientCheck[] = [
  ...NAMES.map(freshnessCheck),

  check("client/fresh/user-keys-are-independent", { covers: ["WRAP-6"], hint }, async (context) => {
    const { SUK, RUK, IV, s } = await context.shared(manyDraws);
    const told = [...RUK, ...IV, ...s].join(" ");
    const shown = SUK.find((key) => told.includes(key.slice(0, 32)) || told.includes(key.slice(32)));
    ensure(!shown, "SUK shares its bytes with RUK, an IV or a salt, which the server knows.", { seen: shown });
  }),

  check(
    "client/fresh/across-processes",
    { covers: ["WRAP-6", "SRP-14", "DATA-3"], hint: "The generator starts from the same seed in each process." },
    async (context) => {
      const firstDraws = async (): Promise<Draws> => {
        const adapter = await context.run.startAdapter().catch((error) => {
          throw new CouldNotRun(`The adapter could not be started once more. ${messageOf(error)}`);
        });
        const once = () => collectDraws(context.using({}, adapter), 1);
        return setUp("use a new process of the adapter", once).finally(() => adapter.close());
      };
      const [first, second] = [await firstDraws(), await firstDraws()];
      for (const name of NAMES) {
        const { what, requirement } = DRAWN[name];
        ensureNoRepeat(`${what}, in two processes,`, [...new Set(first[name]), ...new Set(second[name])], requirement);
      }
    },
  ),
];
