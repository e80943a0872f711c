import { fromHex } from "../../../../src/crypto/bytes.js";
import { PAD, privateKey, verifier } from "../../../../src/crypto/srp.js";
import { parseAccountId } from "../../../../src/crypto/text.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { needHook } from "../../../../src/harness/processes/hooks.js";
import { findEncoded } from "../../../../src/harness/search/encodings.js";
import { showsAny, tracelessDump, tracesOfNames } from "../../../../src/harness/search/traces.js";
import type { Account, State } from "../../model/state.js";
import type { Line } from "./caller.js";
import type { Loot } from "./loot.js";
import type { Scene } from "./scene.js";
import { type Secret, secretOf, secretsOfHistory, secretsOfMail, secretsOfSetup, sift } from "./secrets.js";

/** A login as the owner's, by the formulas of the specification and past the proxy. */
export async function logInAs(scene: Scene, { who, record }: Account): Promise<Line> {
  const line = await scene.caller.logIn(scene.accountId(who), await scene.derive(who, scene.password(record.number)));
  ensure(line, `${who}'s password does not log in by the formulas of the specification.`, { requirement: "ACCESS-1" });
  return line;
}

/** A changed record crossed the wire sealed, so the suite asks for it. */
async function currentRecord(scene: Scene, { who, record }: Account, line: Line): Promise<Secret[]> {
  const { WSUK } = (await line.call("keys", {})) ?? {};
  ensure(WSUK, `A login of ${who}'s does not get the keys.`, { requirement: "ACCESS-1" });
  const secrets = [secretOf("WSUK", fromHex(WSUK), ["WSUK"], who)];
  const s = scene.caller.salts.get(scene.accountId(who));
  if (!s) return secrets;
  const { SRPpw } = await scene.derive(who, scene.password(record.number));
  const x = privateKey(parseAccountId(scene.accountId(who)), SRPpw, fromHex(s));
  const v = secretOf("v", PAD(verifier(x)), ["digest"], who);
  return [...secrets, { ...v, gives: [...v.gives, { use: "salt", value: s, who }] }];
}

/** Dumps the database, and takes all of this history's secrets that it holds. */
export async function dump(scene: Scene, state: State, loot: Loot): Promise<void> {
  const secrets = [...(await secretsOfHistory(scene, state)), ...secretsOfSetup(scene), ...secretsOfMail(scene)];
  const witnesses = [];
  for (const account of state.accounts.values()) {
    const line = await logInAs(scene, account);
    secrets.push(...(await currentRecord(scene, account, line)));
    witnesses.push({ who: account.who, line });
  }
  const bytes = await needHook(scene.server.hooks, "dump")();
  const pieces = sift(bytes, "the dump", secrets);
  loot.add(...pieces);
  for (const { who, line } of witnesses) {
    const encoding = findEncoded(bytes, line.K) ?? findEncoded(bytes, line.channel.keys.requestKey);
    if (encoding) loot.lines.push({ who, line, source: `a login's key, which the dump holds as ${encoding}` });
  }
  // With no account left, a dump may rightly show nothing.
  const names = [...state.accounts.keys()].map(scene.accountId);
  const traces = [...tracesOfNames(names), ...names.flatMap((name) => scene.caller.salts.get(name) ?? []).map(fromHex)];
  if (names.length > 0 && pieces.length === 0 && !showsAny(bytes, traces)) throw tracelessDump(bytes);
}
