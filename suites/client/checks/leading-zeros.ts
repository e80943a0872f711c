import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import type { AccountKeys } from "../../../src/crypto/account-keys.js";
import { fromHex, fromInteger, toInteger } from "../../../src/crypto/bytes.js";
import {
  g,
  MULTIPLIERS,
  N,
  PAD,
  power,
  privateKey,
  SRP_METHODS,
  type SrpMethod,
  verifier,
} from "../../../src/crypto/srp.js";
import { parseIdentity } from "../../../src/crypto/text.js";
import { CouldNotRun, ensure, ensureEqual, TargetLost } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { vectorPath } from "../../../src/vectors/files.js";
import { casesOf, requestIn, resultIn } from "../../../src/vectors/format.js";
import type { Claim } from "../driver/belongings.js";
import { callsTo } from "../driver/call.js";
import { type Account, type ClientCheck, type ClientContext, ensureNoCall, type Planting } from "../driver/context.js";
import { explainAnswer } from "../driver/diagnosis.js";
import type { HonestServer } from "../driver/honest-server.js";
import { inCase, need } from "../driver/setups.js";
import { edited } from "../driver/tricks.js";

/** 1,200 logins meet a given leading zero 99 times in 100. An adapter with `srpClient` has them forced instead. */
export const DEFAULT_SAMPLES = { alone: 1200, withOp: 32 };
/** Each login shows one of the two parities, by chance. */
const PARITY_TRIES = 64;
/** These follow from a, which the client draws after the server has chosen. */
const UNCHOSEN = ["A", "u", "S", "K", "M1", "M2"] as const;

const covers = ["SRP-5"] as const;
const hint = "Keep every value at its full width, in hashes and on the wire: a big integer drops leading zeros.";

const privateKeyOf = (s: Uint8Array, { accountId }: Claim, { SRPpw }: AccountKeys): bigint =>
  privateKey(parseIdentity(accountId), SRPpw, s);

/** Steps b on from a random start, which costs a doubling for each try. */
function searchB({ random }: ClientContext, fits: (B: bigint, kv: bigint) => boolean): HonestServer["chooseB"] {
  return (method, v) => {
    const kv = (MULTIPLIERS[method] * v) % N;
    let b = random.integer(32);
    for (let term = power(g, b); !fits((kv + term) % N, kv); term = (term * g) % N) b++;
    return b;
  };
}

/** It may meet a leading zero too, so its failure is no mere failure to set up. */
async function ordinaryLogin(context: ClientContext) {
  const account = await context.plant();
  return { account, device: await inCase("random values", () => context.expectOpens(account)) };
}

function recordZeroCheck(name: string, saltFits: Planting["saltFits"]): ClientCheck {
  return check(`client/srp/leading-zero-in-${name}`, { covers, hint }, (context) => {
    let account: Account | undefined;
    return context.eachSrpMethod(async (context) => {
      await ordinaryLogin(context);
      account ??= await context.plant({ saltFits });
      await context.expectOpens(account);
    });
  });
}

function forcedZeroCheck(name: (typeof UNCHOSEN)[number]): ClientCheck {
  const id = `client/srp/leading-zero-in-${name === "S" ? "shared-secret" : name.toLowerCase()}`;
  return check(id, { covers, hint }, (context) =>
    context.eachSrpMethod(async ({ adapter, scope, setup }) => {
      const cases = casesOf(JSON.parse(readFileSync(vectorPath("srpClient"), "utf8"))).filter(
        (each) => each.method === setup.method && String(each[name] ?? each.intermediates?.[name]).startsWith("00"),
      );
      const valid = cases.filter(({ result }) => result === "valid");
      if (valid.length === 0) throw new CouldNotRun(`No vector of srpClient has a leading zero in ${name}.`);
      for (const vector of valid) {
        const { result, refusal } = await adapter.call(scope, "srpClient", requestIn("srpClient", vector));
        const what = `when ${name} starts with a zero byte`;
        ensure(!refusal, `\`srpClient\` refuses a handshake ${what}: ${refusal?.message}`);
        const [seen, expected] = [resultIn("srpClient", result), resultIn("srpClient", vector)];
        const diagnosis = isDeepStrictEqual(seen, expected)
          ? undefined
          : await explainAnswer(["srpClient"], vector, seen);
        ensureEqual(seen, expected, `\`srpClient\` is wrong ${what}.`, { diagnosis });
      }
    }),
  );
}

function zerosOfLastHandshake({ lastHandshake }: HonestServer): string[] {
  if (!lastHandshake) return [];
  const { A, u, S } = lastHandshake;
  const values = { ...lastHandshake, A: PAD(A), u: fromInteger(u, 32), S: PAD(S) };
  return UNCHOSEN.filter((name) => values[name][0] === 0);
}

/** g generates the whole group, so A^((N − 1) / 2) is 1 just when a is even. One more factor keeps the fast path. */
const parityOfLog = (A: bigint): bigint => (power(A, (N + 1n) / 2n) === A ? 0n : 1n);

export const leadingZeroChecks: readonly ClientCheck[] = [
  recordZeroCheck("salt", (s) => s[0] === 0),
  recordZeroCheck("x", (...inputs) => fromInteger(privateKeyOf(...inputs), 32)[0] === 0),
  recordZeroCheck("v", (...inputs) => PAD(verifier(privateKeyOf(...inputs)))[0] === 0),

  check("client/srp/leading-zero-in-b", { covers, hint }, (context) =>
    context.eachSrpMethod(async (context) => {
      const { honest } = context.server;
      const { account, device } = await ordinaryLogin(context);
      // One zero digit, one zero byte, and three digits: odd-length hex breaks other code than a lost byte does.
      for (const digits of [1n, 2n, 3n]) {
        const limit = 1n << (2048n - 4n * digits);
        honest.chooseB = searchB(context, (B) => B < limit && B >= limit / 16n);
        await context.expectOpens(account, device);
      }
      honest.chooseB = undefined;
    }),
  ),

  // Any other value that is a byte short is also wrong, so its login fails whether or not the client looks at widths.
  check(
    "client/srp/refuses-stripped-zeros",
    { covers: ["HTTP-7"], hint: "s is 32 bytes and B is 256. Check their widths before they become integers." },
    async (context) => {
      need(context.adapter.declared, "methods", ...SRP_METHODS);
      context.server.honest.chooseB = searchB(context, (B) => PAD(B)[0] === 0);
      const { account, device } = await context.loggedIn({ saltFits: (s) => s[0] === 0 });
      for (const field of ["s", "B"] as const) {
        const stripped = edited("srpStart", (start) => ({ ...start, [field]: start[field].slice(2) }));
        const message = `The client takes ${field} without its leading zero byte.`;
        const calls = await context.expectRefusal(stripped, () => device.attempt("login", account.claim), message);
        ensureNoCall(calls, ["srpFinish"], message);
      }
    },
  ),

  check(
    "client/srp/b-below-kv",
    {
      covers,
      hint: "B − k·v is negative here. Reduce it to 0 … N − 1 before the power: `%` keeps the sign in many languages.",
    },
    (context) =>
      context.eachSrpMethod(async (context) => {
        const { honest } = context.server;
        const k = MULTIPLIERS[context.setup.method as SrpMethod];
        // With an odd x the exponent's parity varies with u, whatever a is. With a large k·v, a smaller B is soon found.
        const saltFits: Planting["saltFits"] = (...inputs) =>
          privateKeyOf(...inputs) % 2n === 1n && (k * verifier(privateKeyOf(...inputs))) % N > N / 4n;
        const account = await context.plant({ saltFits });
        const device = await context.newDevice();
        honest.chooseB = searchB(context, (B, kv) => B < kv);
        const parities = new Set<bigint>();
        for (let tries = 0; parities.size < 2 && tries < PARITY_TRIES; tries++) {
          await context.expectOpens(account, device);
          const { A = 0n, u = 0n } = honest.lastHandshake ?? {};
          parities.add((parityOfLog(A) + u) % 2n);
        }
        if (parities.size < 2) throw new CouldNotRun(`${PARITY_TRIES} logins all had exponents of one parity.`);
      }),
  ),

  check(
    "client/srp/shared-secret-of-one",
    { covers, hint: "Pad S to 256 bytes before it is hashed." },
    async (context) => {
      let judged = false;
      await context.eachSrpMethod(async (context) => {
        const { honest } = context.server;
        const { account, device } = await ordinaryLogin(context);
        // b = 0 makes S = 1 whatever a is. No honest server does that, so a client may stop; but a proof has to be right.
        honest.chooseB = () => 0n;
        const login = () =>
          device.attempt("login", account.claim).catch((error) => {
            if (!(error instanceof CouldNotRun) || error instanceof TargetLost) throw error;
          });
        const [finish] = callsTo((await context.server.during({}, login)).calls, "srpFinish");
        honest.chooseB = undefined;
        if (!finish) return;
        judged = true;
        const [sent, right] = [fromHex(finish.message("srpFinish").M1), honest.lastHandshake?.M1 ?? new Uint8Array()];
        ensure(toInteger(sent) === toInteger(right), "The client's M1 is wrong when S starts with 255 zero bytes.");
      });
      return judged ? undefined : "The client sends no proof for S = 1, which is allowed.";
    },
  ),

  ...UNCHOSEN.map(forcedZeroCheck),

  check("client/srp/sampled-leading-zeros", { covers, hint }, async (context) => {
    const { adapter, server, run } = context;
    need(adapter.declared, "methods", ...SRP_METHODS);
    const { account, device } = await ordinaryLogin(context);
    const limit = run.samples ?? (adapter.offers("srpClient") ? DEFAULT_SAMPLES.withOp : DEFAULT_SAMPLES.alone);
    const unmet = new Set<string>(UNCHOSEN);
    let logins = 0;
    while (unmet.size > 0 && logins < limit) {
      logins++;
      server.honest.lastHandshake = undefined;
      const { refusal } = await device.attempt("login", account.claim);
      const zeros = zerosOfLastHandshake(server.honest);
      const where = zeros.length > 0 ? `, in which ${zeros.join(" and ")} started with a zero byte` : "";
      ensure(!refusal, `Login ${logins} failed${where}: ${refusal?.message}`);
      // A K that has lost its zero shows only in the channel.
      if (zeros.includes("K")) await device.do("listAddresses", {});
      for (const name of zeros) unmet.delete(name);
    }
    if (unmet.size === 0) return `${logins} logins met a leading zero byte in each of ${UNCHOSEN.join(", ")}.`;
    const odds = Math.floor(100 * (1 - (255 / 256) ** logins));
    return `${logins} logins met no leading zero byte in ${[...unmet].join(", ")}; the odds of meeting each were ${odds}%. Raise --samples for more.`;
  }),
];
