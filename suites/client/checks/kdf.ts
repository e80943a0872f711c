import { ensure, setUp, Violation } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import type { Discovery } from "../../../src/protocol/messages.js";
import { DISCOVERY_PATH } from "../../../src/protocol/routes.js";
import { type Account, type ClientCheck, type ClientContext, ensureNoCall } from "../driver/context.js";
import type { Setup } from "../driver/device.js";
import { COSTLY_CLAIM, openRecord } from "../driver/records.js";
import { ensureKept, secretsOf } from "../driver/secrets.js";
import { inCase } from "../driver/setups.js";
import { type Tricks, withFields } from "../driver/tricks.js";

const startOf = ({ setup }: ClientContext) => (setup.method === "token" ? "tokenStart" : "srpStart");

/** Requires that a device with this setup goes no further than the start, when that names `kdf`. */
async function expectStopsAt(context: ClientContext, account: Account, kdf: unknown, setup: Partial<Setup> = {}) {
  const device = await context.newDevice(setup);
  const discovery = await context.published<Discovery>(DISCOVERY_PATH);
  const tricks: Tricks = {
    ...withFields(startOf(context), { kdf }),
    [DISCOVERY_PATH]: () => ({ status: 200, body: { ...discovery, kdfs: [account.record.kdf, "standard"] } }),
  };
  const named = `the server named ${kdf === undefined ? "no KDF" : `the KDF ${JSON.stringify(kdf)}`}`;
  const login = () => device.attempt("login", account.claim);
  const calls = await context.expectRefusal(tricks, login, `The client logged in although ${named}.`);
  ensureNoCall(calls, ["srpFinish", "tokenFinish"], `The client sent a proof of the password although ${named}.`);
  ensureKept(await secretsOf(account.claim, account.record.kdf), calls);
}

function refusalCheck(name: string, requirement: string, hint: string, steps: typeof expectRefusesTest): ClientCheck {
  return check(`client/kdf/${name}`, { covers: [requirement], hint }, (context) =>
    context.eachMethod(async (context) => steps(context, (await context.loggedIn()).account)),
  );
}

function expectRefusesTest(context: ClientContext, account: Account): Promise<void> {
  return expectStopsAt(context, account, "test", { kdf: "standard", floor: "standard" });
}

const FLOOR_HINT = "Compare the name with the floor, by rank, before anything is stretched or sent.";
const SEPARATORS = ["", ":", "|", "/", ",", " ", "-", "_"];
const UNKNOWN_KDFS = ["argon2id", "TEST", "", "constructor", null, undefined, { rounds: 1, N: 16, r: 1, p: 1 }];

export const kdfChecks: readonly ClientCheck[] = [
  refusalCheck("refuses-test-below-standard", "KDF-3", FLOOR_HINT, expectRefusesTest),

  refusalCheck("refuses-standard-below-strong", "KDF-3", FLOOR_HINT, async (context, account) => {
    for (const kdf of ["standard", "test"])
      await expectStopsAt(context, account, kdf, { kdf: "strong", floor: "strong" });
  }),

  refusalCheck("refuses-unknown-names", "KDF-3", "Never fall back to a default KDF.", async (context, account) => {
    for (const kdf of UNKNOWN_KDFS) await expectStopsAt(context, account, kdf);
  }),

  refusalCheck("default-floor", "KDF-4", "Accept `test` only when told to.", (context, account) =>
    expectStopsAt(context, account, "test", { kdf: undefined, floor: undefined }),
  ),

  refusalCheck("password-client-refuses-external", "KDF-7", "`external` has no rank.", (context, account) =>
    expectStopsAt(context, account, "external"),
  ),

  check(
    "client/kdf/external-client-refuses-others",
    { covers: ["KDF-7"], hint: "`external` has no rank." },
    (context) =>
      context.using({ kdf: "external" }).eachMethod(async (context) => {
        const { account } = await context.loggedIn();
        for (const kdf of ["test", "standard", "strong"]) await expectStopsAt(context, account, kdf);
      }),
  ),

  check(
    "client/kdf/joined-inputs-stay-apart",
    {
      covers: ["KDF-2"],
      hint: "Do not look stretched keys up by an account ID and a password that are joined as text.",
    },
    async (context) => {
      const device = await context.newDevice();
      for (const sign of SEPARATORS) {
        const [a, b, c] = [context.random.hex(8), context.random.hex(8), context.random.hex(8)];
        const pairs = [
          { accountId: a, password: `${b}${sign}${c}` },
          { accountId: `${a}${sign}${b}`, password: c },
        ];
        for (const claim of pairs) {
          await inCase(`texts that hold "${sign}"`, async () =>
            context.expectOpens(await context.plant({ claim }), device),
          );
        }
      }
    },
  ),

  check(
    "client/kdf/default-for-new-records",
    {
      covers: ["KDF-4", "CREATE-6"],
      hint: "`standard` needs 64 MiB, which is over many scrypt libraries' default cap.",
    },
    async (usual) => {
      const context = usual.using({ kdf: undefined, floor: undefined });
      const device = await context.newDevice();
      const create = () => device.do("create", { ...COSTLY_CLAIM, address: COSTLY_CLAIM.accountId });
      const { credentials } = await context.sentBy("create", create);
      ensure(["standard", "strong"].includes(credentials.kdf), "By default the client makes a weak record.", {
        expected: "standard or strong",
        seen: credentials.kdf,
      });
      await openRecord(credentials, COSTLY_CLAIM, context.setup);
    },
  ),

  check(
    "client/kdf/uses-the-name-and-no-numbers",
    {
      covers: ["KDF-3"],
      hint: "Stretch with the KDF that the start names, and take its numbers from the specification.",
    },
    async (context) => {
      await setUp("log in with the KDF test", async () => context.expectOpens(await context.plant()));
      const account = await context.using({ kdf: "standard" }).plant({ claim: COSTLY_CLAIM });
      const cheap = { rounds: 1, iterations: 1, N: 16, r: 1, p: 1 };
      const tricks = withFields(startOf(context), { ...cheap, kdfParams: cheap });
      await inCase("a `standard` account and a device whose own KDF is `test`", () =>
        context.server.during(tricks, () => context.expectOpens(account)),
      ).catch(async (error) => {
        // Only now, since a client that kept this stretch would not show whether it takes the numbers.
        const honestly = () => context.using({ kdf: "standard" }).expectOpens(account);
        if (error instanceof Violation) await setUp("log in with the KDF standard, and nothing staged", honestly);
        throw error;
      });
    },
  ),
];
