import { CouldNotRun, ensure } from "../../../src/harness/base/outcomes.js";
import { needHook } from "../../../src/harness/processes/hooks.js";
import { findEncoded } from "../../../src/harness/search/encodings.js";
import { distinct, fromOne, fromTwo, type Known, underLabels } from "../cases/keys/cheap-steps.js";
import { type Haul, live } from "../cases/keys/haul.js";
import { findOpening, type Sealed } from "../cases/keys/openings.js";
import { findLeaks } from "../cases/secrets.js";
import { systemCheck } from "../driver/check.js";
import type { Account } from "../driver/driver.js";
import { dumpWith } from "../driver/dumps.js";
import { newValuesIn } from "../driver/shapes/dumps.js";

/** The search takes keys times values, so each is bounded. */
const MOST = { keys: 80, proofs: 6, salts: 10, sealed: 24, keyBytes: 64 };

function keysFrom(
  held: readonly Known[],
  proofs: readonly Known[],
  salts: readonly Known[],
  labels: readonly string[],
): Known[] {
  const withSalts = (proof: Known) => salts.slice(0, MOST.salts).flatMap((salt) => fromTwo(proof, salt));
  const all = [
    ...held.slice(0, MOST.keys).flatMap(fromOne),
    ...proofs.flatMap((proof) => [...underLabels(proof, labels), ...withSalts(proof)]),
  ];
  return distinct(all).filter(({ bytes: { length } }) => length === 16 || length === 32);
}

async function expectShut(
  haul: Haul,
  { accountId, address }: Account,
  stored: readonly Sealed[] = [],
): Promise<string> {
  const { system, secrets, passwords } = haul;
  // Headers come last, since a scheme that signs requests fills each with new random values.
  const isHeader = ({ name }: Known): number => Number(name.startsWith("`header "));
  const wire = distinct(haul.values).toSorted((a, b) => isHeader(a) - isHeader(b));
  const fits = ({ bytes }: Known) => bytes.length >= 16 && bytes.length <= MOST.keyBytes;
  const names = distinct([accountId, address].map((name) => ({ name: "the account ID", bytes: Buffer.from(name) })));
  const held = distinct([
    ...names,
    { name: "a key of zeros", bytes: Buffer.alloc(32) },
    ...passwords,
    ...stored.filter(fits),
    ...wire.filter(fits),
  ]);
  // The wire is searched in a check of its own, so that with a dump only what the dump adds gets the costlier steps.
  const isKeySized = ({ bytes }: Known) => [16, 32, 64].includes(bytes.length);
  const sent = stored.length > 0 ? stored : wire.filter(({ byClient }) => byClient);
  const proofs = [
    ...(stored.length > 0 ? [] : passwords.slice(0, 2)),
    ...sent.filter(isKeySized).slice(0, MOST.proofs),
  ];
  const salts = [...names, ...[...wire, ...stored].filter(({ bytes }) => bytes.length === 16 || bytes.length === 32)];
  const keys = keysFrom(held, proofs, salts, system.traits.labels);
  const sealed = distinct([...wire.filter(({ byClient }) => byClient), ...stored])
    .filter(({ bytes }) => bytes.length >= 16)
    .toSorted((a, b) => Number(b.bytes.length > 32) - Number(a.bytes.length > 32))
    .slice(0, MOST.sealed);

  const secretKey = keys.find(({ bytes }) =>
    secrets.some((secret) => secret.name === "SUK" && secret.bytes.equals(bytes)),
  );
  ensure(!secretKey, `SUK is ${secretKey?.name}.`, { hint: "Draw SUK at random, on the client." });
  const { secret, rewrapped } = await findOpening(keys, sealed, secrets);
  ensure(
    !secret,
    `With ${secret?.key.name} as its key, ${secret?.cipher} opens ${secret?.sealed.name}, and gives ${secret?.what}.`,
  );
  // The server may know RUK. Only a reset tells that from SUK, if the client shows neither.
  const mayBeRuk = system.traits.categories.includes("recoverable") && !system.can("reset");
  if (rewrapped && !mayBeRuk) {
    const { key, cipher, plaintext } = rewrapped;
    const isOpenAnyway =
      findLeaks(system.line.wire(), [["", plaintext]]).length > 0 ||
      stored.some(({ bytes }) => findEncoded(bytes, plaintext));
    ensure(
      isOpenAnyway,
      `With ${key.name} as its key, ${cipher} opens ${rewrapped.sealed.name}: the key that a change wraps anew.`,
    );
  }
  return `Tried ${keys.length} keys on ${sealed.length} values.`;
}

const info = {
  covers: ["SYS-30"],
  hint: "Derive the proof and the wrapping key from the stretched password under two labels, and send only the proof.",
} as const;

export const keySeparationChecks = [
  systemCheck("system/wire/no-key-to-secure-data", info, async (system) => expectShut(...(await live(system)))),

  // It runs alone, so that all that is new in the dump is its own.
  systemCheck("system/dump/no-key-to-secure-data", { ...info, exclusive: true }, async (system) => {
    const dump = needHook(system.hooks, "dump");
    const before = await dump();
    const stored: Sealed[] = [];
    const lived = await live(system, async (account) => {
      const values = newValuesIn(await dumpWith(system, account, before), before).flatMap(({ bytes, text }) =>
        bytes ? { bytes, text } : [],
      );
      for (const [at, value] of values.entries()) {
        const neighbours = values.slice(Math.max(at - 2, 0), at + 3).map(({ bytes }) => bytes);
        stored.push({
          ...value,
          name: `the stored value ${(value.text ?? value.bytes.toString("hex")).slice(0, 12)}…`,
          neighbours,
        });
      }
    });
    if (stored.length === 0)
      throw new CouldNotRun("A new account adds no hex or base64 to what --dump prints. Have it print bytes so.");
    return expectShut(...lived, distinct(stored));
  }),
];
