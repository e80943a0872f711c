import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { ensure, Skip, setUp } from "../../../src/harness/base/outcomes.js";
import { wireBytes } from "../../../src/harness/network/wire.js";
import { findEncoded } from "../../../src/harness/search/encodings.js";
import { xor } from "../cases/keys/cheap-steps.js";
import { ofCategory } from "../cases/owners.js";
import { carriersIn, carries, LONG_DATA_BYTES } from "../cases/secrets.js";
import { shelteredCheck, systemCheck } from "../driver/check.js";
import type { Content, Device, Stored } from "../driver/device.js";
import type { Driver, Owner } from "../driver/driver.js";
import { decodedBytes, requestsOf, withOpaque } from "../driver/shapes/messages.js";
import { endingOf, endingOfMust, take } from "../driver/takes.js";
import { CATEGORY_NAMES } from "../driver/traits.js";

/** So much of the data is sought at a time, since a cipher may spoil or reorder only a part. */
const PIECE_BYTES = 12;
const PIECES_SOUGHT = 8;
/** Each costs a login if the client keeps its data on the server. */
const PLACES_ALTERED = { encrypt: 16, store: 8 };

/** Long data, with its ciphertext: as the client hands it out, or else as it stands on the wire. */
interface Sealed {
  readonly item: Stored;
  readonly ciphertexts: readonly Buffer[];
  /** All that a thief of it sees. */
  readonly stolen: Buffer;
}

/** Gives one item of each category that has to be hidden. From its own server, that is Secure data alone. */
async function ownerOfCiphertext(system: Driver): Promise<[Owner, readonly Stored[]]> {
  const { data } = system.traits;
  if (data === "keys")
    throw new Skip("feature", "The client handles no data: the adapter has neither `encrypt` nor `store`.");
  if (data === "store") system.needCategory("secure");
  const owner = await system.newOwner();
  return [owner, data === "store" ? ofCategory(owner, "secure") : owner.items];
}

async function seal({ line, scope }: Driver, device: Device, like: Stored, content: Content = {}): Promise<Sealed> {
  const { length } = line.proxy.exchanges;
  const item = await device.store(like, { data: scope.random.hex(LONG_DATA_BYTES), ...content });
  const handedOut = item.ciphertext === undefined ? undefined : Buffer.from(item.ciphertext, "hex");
  if (handedOut) return { item, ciphertexts: [handedOut], stolen: handedOut };
  const sent = line.proxy.exchanges.slice(length);
  const stolen = Buffer.concat([wireBytes(sent), decodedBytes(requestsOf(sent))]);
  return { item, ciphertexts: carriersIn(sent, LONG_DATA_BYTES), stolen };
}

function needCiphertext(sealed: Sealed): Sealed {
  if (sealed.ciphertexts.length > 0) return sealed;
  throw new Skip("feature", "No value in the requests of `store` can be told to be the ciphertext.");
}

function findPiece(haystack: Uint8Array, data: Uint8Array): string | undefined {
  const step = Math.floor((data.length - PIECE_BYTES) / (PIECES_SOUGHT - 1));
  const pieces = Array.from({ length: PIECES_SOUGHT }, (_, at) => data.subarray(at * step, at * step + PIECE_BYTES));
  return pieces.map((piece) => findEncoded(haystack, piece)).find(Boolean);
}

/** How many bytes two ciphertexts have alike at the same places. */
const alike = (a: Sealed, b: Sealed): number =>
  Math.max(
    ...a.ciphertexts.flatMap((one) =>
      b.ciphertexts.map((other) => xor(one, other).filter((byte) => byte === 0).length),
    ),
  );

/** Other data that ends as this does. Under one key stream the ciphertexts then do too, however the data is encoded. */
const endingLike = ({ scope }: Driver, { item }: Sealed): Content => ({
  data: scope.random.hex(64) + item.data.slice(128),
});

async function expectOwnKeyStreams(system: Driver, owner: Owner, like: Stored): Promise<void> {
  const logIn = () => setUp("log in", () => system.login(owner));
  const device = await logIn();
  const known = needCiphertext(await setUp("encrypt", () => seal(system, device, like)));
  const tries = {
    "": () => seal(system, device, like, endingLike(system, known)),
    ", each the first of its login,": async () => seal(system, await logIn(), like, endingLike(system, known)),
    " under one name": () => seal(system, device, like, { ...endingLike(system, known), name: known.item.name }),
  };
  // An envelope, or padding, may be alike in any two.
  const unrelated = alike(known, needCiphertext(await setUp("encrypt again", () => seal(system, device, like))));
  for (const [which, encrypt] of Object.entries(tries)) {
    const { result: other } = await endingOfMust(encrypt());
    ensure(
      !other?.ciphertexts.length || alike(known, other) - unrelated < LONG_DATA_BYTES / 2,
      `Two ${CATEGORY_NAMES[like.category]} ciphertexts${which} share a key stream, so one plaintext gives the other.`,
    );
  }
}

/** Asks for the data with one bit of its ciphertext flipped. Gives nothing if the client was never given that. */
async function readAltered(system: Driver, owner: Owner, { item, ciphertexts }: Sealed, share: number) {
  const flip = (bytes: Uint8Array) =>
    bytes.map((byte, at) => (at === Math.floor(share * bytes.length) ? byte ^ 1 : byte));
  if (item.ciphertext) return owner.device.read({ ...item, ciphertext: toHex(flip(fromHex(item.ciphertext))) });
  let isAltered = false;
  const read = async () => {
    const login = await system.tryLogin(owner);
    return login.refusal ? login : login.result.read(item);
  };
  const { result } = await take(
    system.line,
    () => endingOf(read()),
    async ({ request }, forward) => {
      const answer = await forward(request);
      const altered = withOpaque(answer, ({ bytes }) => (carries(bytes, ciphertexts) ? flip(bytes) : undefined));
      isAltered ||= altered !== answer;
      return altered;
    },
  );
  return isAltered ? result : undefined;
}

export const dataChecks = [
  systemCheck(
    "system/data/ciphertext-hides-the-data",
    { covers: ["SYS-6"], hint: "Encrypt the data: an encoding or a signature hides nothing." },
    async (system) => {
      const [{ device }, items] = await ownerOfCiphertext(system);
      for (const like of items) {
        const sealed = await setUp("store long data", () => seal(system, device, like));
        const encoding = findPiece(sealed.stolen, fromHex(sealed.item.data));
        ensure(!encoding, `A ${CATEGORY_NAMES[like.category]} ciphertext holds the data, as ${encoding}.`, {
          seen: sealed.item.ciphertext,
        });
        needCiphertext(sealed);
      }
    },
  ),

  systemCheck(
    "system/data/one-pair-opens-no-other",
    { covers: ["SYS-6"], hint: "Draw a fresh nonce for each encryption." },
    async (system) => {
      const [owner, items] = await ownerOfCiphertext(system);
      for (const like of items) await expectOwnKeyStreams(system, owner, like);
    },
  ),

  shelteredCheck(
    "system/data/altered-ciphertext-is-refused",
    { covers: ["SYS-7"], hint: "Use an authenticated cipher, and check its tag." },
    async (system) => {
      const [owner, items] = await ownerOfCiphertext(system);
      const places = PLACES_ALTERED[system.traits.data === "store" ? "store" : "encrypt"];
      for (const like of items) {
        const sealed = needCiphertext(await setUp("store long data", () => seal(system, owner.device, like)));
        for (let step = 0; step < places; step++) {
          const reply = await readAltered(system, owner, sealed, step / places);
          if (!reply) throw new Skip("feature", "No answer to `read` holds the ciphertext as `store` sent it.");
          const { data = sealed.item.data } = reply.result ?? {};
          ensure(
            data === sealed.item.data,
            `With a bit flipped ${step}/${places} of the way in, a ciphertext gives other data.`,
            {
              expected: "a refusal",
              seen: data,
            },
          );
        }
      }
    },
  ),
];
