import { fromHex } from "../../../../src/crypto/bytes.js";
import { Violation } from "../../../../src/harness/base/outcomes.js";
import {
  type Circumstances,
  type Demonstration,
  findWeakValue,
  SAMPLES_FOR_ONE_BIT,
  type Sample,
  varyingBits,
} from "../../../shared/weak-secrets/index.js";
import type { Password } from "../../driver/password.js";
import type { Account, Server } from "../../driver/server.js";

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

export const SAMPLES = 24;
/** Servers limit stagings and mails, so samples are spread over so many accounts. */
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

/** Active accounts, with each kind of record. */
export function severalAccounts(server: Server): Promise<Account[]> {
  const { methods } = server;
  return Promise.all(
    Array.from({ length: ACCOUNTS }, (_, at) => server.newAccount({ method: methods[at % methods.length] })),
  );
}

export function ensureNothingShown(
  found: Demonstration | undefined,
  { name, requirement }: Omit<RandomValue, "bits">,
): void {
  if (found) throw new Violation(`The ${name} ${found.how}.`, { seen: found.seen, requirement });
}

/** Gives one or more new samples for each of the values, in their order. */
type Draw = (round: number) => Promise<readonly (Sample | readonly Sample[])[]>;

/** While some bit has not varied yet, more than `count` are drawn, so a good server is spared those. */
async function drawSamples(values: readonly RandomValue[], count: number, draw: Draw): Promise<Sample[][]> {
  const samples = values.map((): Sample[] => []);
  const needsMore = ({ bits }: RandomValue, at: number): boolean => {
    const drawn = samples[at]?.map(({ value }) => value) ?? [];
    return drawn.length < count || (drawn.length < SAMPLES_FOR_ONE_BIT && varyingBits(drawn) < bits);
  };
  for (let round = 0; values.some(needsMore); round++) {
    for (const [at, drawn] of (await draw(round)).entries()) samples[at]?.push(...[drawn].flat());
  }
  return samples;
}

/** Draws and judges. Each value is also compared with the others of its size, and the first with `earlier` ones. */
export async function expectRandom(
  { depth }: Server,
  values: readonly RandomValue[],
  draw: Draw,
  { count = SAMPLES, earlier = [] }: { count?: number; earlier?: readonly Uint8Array[] } = {},
): Promise<void> {
  const samples = await drawSamples(values, count * depth, draw);
  for (const [at, value] of values.entries()) {
    const siblings = samples.filter((_, other) => other !== at && values[other]?.bits === value.bits).flat();
    const others = [...siblings.map((sample) => sample.value), ...(at === 0 ? earlier : [])];
    ensureNothingShown(await findWeakValue(samples[at] ?? [], { bits: value.bits, depth, others }), value);
  }
}
