import type { Reply } from "../../../../src/harness/adapters/adapter.js";
import { DoesNotApply } from "../../../../src/harness/base/outcomes.js";
import type { Circumstances } from "../../../shared/weak-secrets/index.js";
import type { Account, Driver } from "../../driver/driver.js";
import { expectReads } from "../../driver/expectations.js";
import type { CodePurpose } from "../../driver/ops.js";
import { answersOf, opaqueIn } from "../../driver/shapes/messages.js";
import { endingOf, endingOfMust, type Turn, take } from "../../driver/takes.js";
import { deriveCode } from "./derivations.js";

/** A code that was mailed for an account of its own, and is waiting to be answered. */
export interface Challenge extends Circumstances {
  readonly text: string;
  /** The codes that the account was mailed before it. */
  readonly earlier: readonly string[];
  answer(code: string): Promise<Reply<object>>;
  /** Says how the asker gets the code without the mail, after one wrong try. Completes "The code …". */
  derive(wrong: string): Promise<string | undefined>;
  /** Whether an answer has had its effect. */
  isMet(): Promise<boolean>;
}

type Asked = Omit<Challenge, "derive"> & { readonly account: Account; readonly turns: readonly Turn[] };

/** Has a code mailed by `ask`, and notes what else the asker learns. */
async function mailed(system: Driver, account: Account, ask: () => Promise<() => Promise<string>>) {
  const earlier = system.traits.verify === "none" ? [] : await system.codes.all(account.address, "verify");
  const from = Date.now();
  const { result: code, turns } = await take(system.line, ask);
  const text = await code();
  const told = answersOf(turns).flatMap(opaqueIn).slice(0, 3);
  const known = {
    "the account ID": account.accountId,
    "the address": account.address,
    ...Object.fromEntries(told.map(({ place, bytes }) => [`\`${place}\` of the answer`, bytes])),
  };
  return { text, earlier, account, turns, known, window: [from, Date.now()] as const };
}

async function resetting(system: Driver): Promise<Asked> {
  system.needReset();
  const wanted = { ...(await system.newOwner()), password: system.newPassword() };
  let answer: Challenge["answer"] | undefined;
  const drawn = await mailed(system, wanted, async () => {
    const staging = await system.stageReset(wanted);
    answer = staging.commit;
    return staging.code;
  });
  if (!answer) throw new RangeError("No reset was staged");
  return { ...drawn, answer, isMet: async () => !(await system.tryLogin(wanted)).refusal };
}

async function verifying(system: Driver): Promise<Asked> {
  const { traits, line, codes } = system;
  if (traits.verify === "none") throw new DoesNotApply("The system verifies no address (`system.verify`).");
  const [account, device] = [system.newNames(), await system.newDevice(line.clients.doerOf("create"))];
  const drawn = await mailed(system, account, async () => {
    const code = await codes.expect(account.address, "verify");
    await device.must("create", account);
    return code;
  });
  // An unverified account may be of full use, so the server's word has to stand for the effect.
  let isTaken = false;
  let isReady = traits.verify === "before-login";
  const answer: Challenge["answer"] = async (code) => {
    if (!isReady) await system.login(account, device);
    isReady = true;
    const reply = await device.attempt("verifyAddress", { address: account.address, code });
    isTaken ||= !reply.refusal;
    return reply;
  };
  const isUsable = async () => {
    const { result } = await endingOf(system.tryLogin(account));
    return Boolean(result && (await endingOfMust(system.storeAll(result, account))).result);
  };
  return { ...drawn, answer, isMet: async () => isTaken && isUsable() };
}

async function confirming(system: Driver): Promise<Asked> {
  system.line.clients.need("confirmLogin");
  const [owner, device] = [await system.newOwner(), await system.newDevice()];
  const drawn = await mailed(system, owner, async () => {
    const code = await system.codes.expect(owner.address, "login");
    const { confirm } = await device.must("login", { accountId: owner.accountId, password: owner.password });
    if (!confirm) throw new DoesNotApply("The server asked for no confirmation of a login.");
    return code;
  });
  const answer: Challenge["answer"] = (code) => device.attempt("confirmLogin", { code });
  return { ...drawn, answer, isMet: async () => !(await endingOfMust(expectReads(device, owner.items, ""))).refusal };
}

const ASKERS = { reset: resetting, verify: verifying, login: confirming };

export async function challenge(system: Driver, purpose: CodePurpose): Promise<Challenge> {
  const { account, turns, ...asked } = await ASKERS[purpose](system);
  return {
    ...asked,
    async derive(wrong) {
      const tried = await take(system.line, () => endingOf(asked.answer(wrong)));
      return deriveCode(
        asked.text,
        [...turns, ...tried.turns],
        [account.accountId, account.address],
        system.traits.labels,
      );
    },
  };
}
