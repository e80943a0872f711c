import { fromHex } from "../../../src/crypto/bytes.js";
import { Violation } from "../../../src/harness/outcomes.js";
import {
  type Circumstances,
  type Demonstration,
  findWeakValue,
  SAMPLES_FOR_ONE_BIT,
  type Sample,
  varyingBits,
} from "../../shared/weak-secrets/index.js";
import type { Account } from "../driver/account.js";
import type { Password } from "../driver/password.js";
import type { Server } from "../driver/server.js";

type Known = Circumstances["known"];

/** A value that the specification calls random, at one route. */
export interface RandomValue {
  /** Completes "The …". */
  readonly name: string;
  readonly bits: number;
  readonly requirement: string;
}

/** Alone, a check's draws follow each other in the server's generator, and the time of each is known closely. */
export const SAMPLING = {
  exclusive: true,
  searches: true,
  hint: "Draw all of it anew each time, from the platform's cryptographic generator, and derive it from nothing.",
};

export const ROUNDS = 24;
/** Servers limit stagings and mails, so samples are spread over so many accounts for each unit of depth. */
const ACCOUNTS = 6;

export async function timed<Result>(request: () => Promise<Result>): Promise<[Result, Circumstances["window"]]> {
  const from = Date.now();
  const result = await request();
  return [result, [from, Date.now()]];
}

export function knownOfRecord({ credentials: { WSUK, srp, token } }: Password): Known {
  const proof: Known = srp
    ? { s: fromHex(srp.s), v: fromHex(srp.v) }
    : { "the token hash": fromHex(token?.hash ?? "") };
  return { WSUK: fromHex(WSUK), ...proof };
}

export const knownOfNames = (accountId: string, address = accountId): Known => ({
  "the account ID": accountId,
  ...(address !== accountId && { "the address": address }),
});

/** Gives the account for each round. They take turns, and have each kind of record. */
export async function accountsInTurn(server: Server): Promise<(round: number) => Account> {
  const { methods, depth } = server;
  const accounts: Account[] = [];
  for (let batch = 0; batch < depth; batch++) {
    const made = Array.from({ length: ACCOUNTS }, (_, at) =>
      server.newAccount({ method: methods[at % methods.length] }),
    );
    accounts.push(...(await Promise.all(made)));
  }
  return (round) => accounts[round % accounts.length] as Account;
}

export function ensureNothingShown(
  found: Demonstration | undefined,
  { name, requirement }: Omit<RandomValue, "bits">,
): void {
  if (found) throw new Violation(`The ${name} ${found.how}.`, { seen: found.seen, requirement });
}

/**
 * Each round draws one sample for each of `values`. While some bit has not varied yet, more rounds follow, so a good
 * server is spared them.
 */
export async function drawSamples(
  values: readonly RandomValue[],
  rounds: number,
  draw: (round: number) => Promise<readonly Sample[]>,
): Promise<Sample[][]> {
  const samples = values.map((): Sample[] => []);
  const isInDoubt = () =>
    values.some(({ bits }, at) => varyingBits(samples[at]?.map(({ value }) => value) ?? []) < bits);
  for (let round = 0; round < rounds || (round < SAMPLES_FOR_ONE_BIT && isInDoubt()); round++) {
    for (const [at, sample] of (await draw(round)).entries()) samples[at]?.push(sample);
  }
  return samples;
}

/** Draws and judges. A value is also compared with those of the other routes, and with `earlier` ones. */
export async function expectRandom(
  { depth }: Server,
  values: readonly RandomValue[],
  draw: (round: number) => Promise<readonly Sample[]>,
  { rounds = ROUNDS, earlier = [] }: { rounds?: number; earlier?: readonly Uint8Array[] } = {},
): Promise<void> {
  const samples = await drawSamples(values, rounds * depth, draw);
  for (const [at, value] of values.entries()) {
    const siblings = samples.filter((_, other) => other !== at && values[other]?.bits === value.bits).flat();
    const others = [...siblings.map((sample) => sample.value), ...(at === 0 ? earlier : [])];
    ensureNothingShown(await findWeakValue(samples[at] ?? [], { bits: value.bits, depth, others }), value);
  }
}
