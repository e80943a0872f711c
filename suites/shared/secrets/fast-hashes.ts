import { createHash, createHmac, hkdfSync, pbkdf2Sync } from "node:crypto";

const DIGESTS = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512", "sha3-256"];
const HASHES = { md5: "MD5", sha1: "SHA-1", sha256: "SHA-256", sha512: "SHA-512" };
/** A value may be cut short before it is sent, so only its start is sought. */
const BYTES_SOUGHT = 10;

type Named = [name: string, value: Uint8Array];

export const hash = (algorithm: string, ...parts: (Buffer | string)[]): Buffer =>
  parts.reduce((sum, part) => sum.update(part), createHash(algorithm)).digest();

/** By algorithm: what a careless client might send, or a careless server store, in place of a stretched value. */
export const digestsOf = (text: string): Record<string, Uint8Array> =>
  Object.fromEntries(DIGESTS.map((algorithm) => [algorithm, hash(algorithm, text)]));

function underEachHash(values: (algorithm: string, H: string) => Record<string, Buffer>): Named[] {
  return Object.entries(HASHES)
    .flatMap(([algorithm, H]) => Object.entries(values(algorithm, H)))
    .map(([name, value]) => [name, value.subarray(0, BYTES_SOUGHT)]);
}

const hkdf = (algorithm: string, password: string, salt: string | Buffer): Buffer =>
  Buffer.from(hkdfSync(algorithm, password, salt, "", BYTES_SOUGHT));

/** The usual hashes of a password with a salt, which the names call `S`. */
export const saltedHashes = (password: string, salts: readonly (string | Buffer)[], S: string): Named[] =>
  salts.flatMap((salt) =>
    underEachHash((algorithm, H) => ({
      [`${H}(${S} ‖ password)`]: hash(algorithm, salt, password),
      [`${H}(password ‖ ${S})`]: hash(algorithm, password, salt),
      [`${H}(${S} ‖ ":" ‖ password)`]: hash(algorithm, salt, ":", password),
      [`HMAC-${H}(${S}, password)`]: createHmac(algorithm, salt).update(password).digest(),
      [`HMAC-${H}(password, ${S})`]: createHmac(algorithm, password).update(salt).digest(),
      [`HKDF-${H}(password, ${S})`]: hkdf(algorithm, password, salt),
      [`One round of PBKDF2-${H}(password, ${S})`]: pbkdf2Sync(password, salt, 1, BYTES_SOUGHT, algorithm),
    })),
  );

/** The usual values that confirm a guess at a password with no stretching, each with its name. */
export function fastHashes(password: string, ids: readonly string[]): Named[] {
  const plain = underEachHash((algorithm, H) => ({
    [`${H}(password)`]: hash(algorithm, password),
    [`${H}(${H}(password))`]: hash(algorithm, hash(algorithm, password)),
    [`${H}(hex of ${H}(password))`]: hash(algorithm, hash(algorithm, password).toString("hex")),
    [`HKDF-${H}(password)`]: hkdf(algorithm, password, ""),
  }));
  return [...plain, ...saltedHashes(password, [...new Set(ids)], "ID")];
}

export function passwordAndHashes(
  account: Record<"password" | "accountId" | "address", string>,
): [string, Uint8Array | string][] {
  const { password, accountId, address } = account;
  return [["the password", password], ...fastHashes(password, [accountId, address])];
}
