import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { type DomainKey, deriveDomainKey } from "../../../src/crypto/domain-keys.js";
import { parseOrigin } from "../../../src/crypto/origin.js";
import { decryptSiteData, encryptSiteData, NONCE_BYTES } from "../../../src/crypto/site-data.js";
import { parseIdentity } from "../../../src/crypto/text.js";
import { ensureEqual, messageOf, Violation } from "../../../src/harness/base/outcomes.js";
import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import type { Note, Place, UserKeys } from "./belongings.js";
import type { Device } from "./device.js";
import { explainNote } from "./diagnosis.js";

export const CATEGORIES = ["secure", "recoverable"] as const;
export const SECURE: Place = { category: "secure", email: "reader@keywrap.test", origin: "https://notes.example" };
export const RECOVERABLE: Place = { ...SECURE, category: "recoverable" };

export function domainKey({ SUK, RUK }: UserKeys, { category, email, origin }: Place): DomainKey {
  const userKey = fromHex(category === "secure" ? SUK : RUK);
  return deriveDomainKey({ category, userKey }, parseIdentity(email), parseOrigin(origin));
}

/** A note that the suite encrypts itself. */
export async function makeNote(random: SeededRandom, keys: UserKeys, place: Place, size = 24): Promise<Note> {
  const data = random.bytes(size);
  const ciphertext = toHex(await encryptSiteData(domainKey(keys, place), random.bytes(NONCE_BYTES), data));
  return { stored: { ...place, ciphertext }, data: toHex(data) };
}

/** The library's own words are for a user, and name causes that a client under test does not have. */
const FAULTS: Partial<Record<string, string>> = {
  "wrong-key": "Its key id is that of another key",
  tampered: "Its key id is right, and its tag is not",
};

/** Requires that the suite, with nothing but the user keys, reads what the client wrote. */
export async function expectUnder(keys: UserKeys, { stored, data }: Note): Promise<void> {
  const what = `The client's ${stored.category} data for ${stored.email} at ${stored.origin}`;
  const opened = await decryptSiteData(domainKey(keys, stored), fromHex(stored.ciphertext)).catch(async (error) => {
    const fault = FAULTS[error.code] ?? messageOf(error);
    throw new Violation(`${what} does not open under that pair's domain key. ${fault}.`, {
      seen: stored.ciphertext,
      hint: "Compare the domain key, then the key and key id of spec/site-data.md. `keywrap vectors run` judges each alone.",
      diagnosis: await explainNote(keys, { stored, data }),
      cause: `Site data does not open. ${fault}.`,
    });
  });
  ensureEqual(toHex(opened), data, `${what} opens to other bytes than it was given.`);
}

/** Has the client encrypt a note, and checks it independently. */
export async function writeNote(device: Device, keys: UserKeys, place: Place, size = 24): Promise<Note> {
  const data = device.scope.random.hex(size);
  const { ciphertext } = await device.do("encrypt", { ...place, data });
  const note = { stored: { ...place, ciphertext }, data };
  await expectUnder(keys, note);
  return note;
}

export async function expectReads(device: Device, ...notes: Note[]): Promise<void> {
  for (const { stored, data } of notes) {
    ensureEqual(
      (await device.do("decrypt", stored)).data,
      data,
      "The client decrypts to other bytes than were stored.",
    );
  }
}
