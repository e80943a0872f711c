import { pbkdf2Sync } from "node:crypto";
import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { distinct, fromOne, type Known, underLabels } from "../cases/keys/cheap-steps.js";
import { answerTo } from "../cases/lies/lie.js";
import { shelteredCheck } from "../driver/check.js";
import type { Account, Driver } from "../driver/driver.js";
import { answersOf, fieldsOf, opaqueIn, requestsOf } from "../driver/shapes/messages.js";
import { endingOf, type Take, type Turn, take } from "../driver/takes.js";

/** Well under what SYS-31 asks, since a client may have a faster PBKDF2 than the suite's. */
const TOO_FEW_ROUNDS = 40_000;
const USUAL_ROUNDS = [1, 100, 1000, 1024, 4096, 5000];
const CALIBRATION = { rounds: 2000, tries: 25 };
/** The first logins of a process are slow, and so is any that another process disturbs. */
const LOGINS = { least: 2, most: 10 };

/** The least time that `TOO_FEW_ROUNDS` of PBKDF2-SHA-256 take on this machine. */
function calibrate(): number {
  const times = Array.from({ length: CALIBRATION.tries }, () => {
    const start = performance.now();
    pbkdf2Sync("password", "salt", CALIBRATION.rounds, 32, "sha256");
    return performance.now() - start;
  });
  return (Math.min(...times) * TOO_FEW_ROUNDS) / CALIBRATION.rounds;
}

async function quickest(limitMs: number, login: () => Promise<Take<unknown>>): Promise<number> {
  let least = Infinity;
  for (let done = 0; done < LOGINS.most && least >= limitMs && (done < LOGINS.least || least < 8 * limitMs); done++) {
    least = Math.min(least, (await login()).longestGapMs);
  }
  return least;
}

/** A slow client hides a weak stretch from the clock, but not one that the suite can repeat. */
function reproduceProof(
  turns: readonly Turn[],
  { accountId, address, password }: Account,
  labels: readonly string[],
): string | undefined {
  const proofs = requestsOf(turns)
    .flatMap(opaqueIn)
    .filter(({ bytes }) => bytes.length >= 16);
  const told = answersOf(turns).flatMap(fieldsOf);
  const numbers = told.flatMap(({ value }) =>
    Number.isInteger(value) && Number(value) > 1 && Number(value) < TOO_FEW_ROUNDS ? Number(value) : [],
  );
  const toldSalts = told.filter(({ kind }) => kind === "opaque").slice(0, 3);
  const ids = [...new Set([accountId, address])];
  // A label that ends in a colon or a slash is the start of a salt.
  const prefixed = labels.filter((label) => /[:/]$/.test(label)).flatMap((label) => ids.map((id) => label + id));
  const salts = [...ids, ...prefixed, ...toldSalts.flatMap(({ bytes = "", text = "" }) => [bytes, text])];
  for (const rounds of new Set([...numbers.slice(0, 3), ...USUAL_ROUNDS])) {
    for (const [hash, salt] of (rounds > 1024 ? ["sha256"] : ["sha256", "sha512", "sha1"]).flatMap((each) =>
      salts.map((other) => [each, other] as const),
    )) {
      const bytes = pbkdf2Sync(password, salt, rounds, hash === "sha512" ? 64 : 32, hash);
      const stretched: Known = { name: `${rounds} rounds of PBKDF2-${hash.toUpperCase()}`, bytes };
      const made = distinct([...fromOne(stretched), ...underLabels(stretched, labels)]);
      const same = made.find((each) => proofs.some((proof) => proof.bytes.includes(each.bytes.subarray(0, 16))));
      if (same) return same.name;
    }
  }
  return undefined;
}

async function expectStretched(system: Driver, account: Account, when: string): Promise<number> {
  const { line } = system;
  const logIn = () => take(line, () => setUp(`log in ${when}`, () => system.login(account)));
  const { turns } = await logIn();
  const recipe = reproduceProof(turns, account, system.traits.labels);
  ensure(!recipe, `The proof of a login ${when} is ${recipe}.`);

  const limitMs = calibrate();
  const honest = await quickest(limitMs, logIn);
  if (honest >= limitMs) return honest;
  // A client may stretch while it waits for an answer, or remember a stretch. Neither helps it here.
  const atOnce = () =>
    take(
      line,
      () => endingOf(system.tryLogin({ ...account, password: system.newPassword() })),
      (turn) => answerTo(turns, turn) ?? "drop",
    );
  const bound = Math.max(honest, await quickest(limitMs, atOnce));
  ensure(
    bound >= Math.min(limitMs, calibrate()),
    `In a login ${when}, the client never works long enough for a stretch.`,
    {
      expected: `far more than ${limitMs.toFixed(1)} ms, which is what ${TOO_FEW_ROUNDS} rounds of PBKDF2 take here`,
      seen: `${bound.toFixed(1)} ms`,
    },
  );
  return bound;
}

export const stretchChecks = [
  shelteredCheck(
    "system/login/password-is-stretched",
    {
      covers: ["SYS-31"],
      exclusive: true,
      hint: "Use scrypt or Argon2, or 600,000 rounds of PBKDF2, for every record.",
    },
    async (given) => {
      const system = given.withOwnKdf();
      const owner = await system.newOwner();
      const times = [await expectStretched(system, owner, "to a new account")];
      let account: Account = owner;
      if (system.can("change")) {
        account = await setUp("change the password", async () => system.change(await system.login(owner), owner));
        times.push(await expectStretched(system, account, "after a change"));
      }
      if (system.can("reset")) {
        times.push(await expectStretched(system, await setUp("reset", () => system.reset(account)), "after a reset"));
      }
      return `The client works for ${Math.min(...times).toFixed(0)} ms in a login. That bounds its stretch from above only.`;
    },
  ),
];
