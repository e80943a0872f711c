import type { Channel } from "../../../../src/client/channel.js";
import { isSealed } from "../../../../src/client/wire.js";
import { concat, fromHex, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { platform } from "../../../../src/crypto/platform/index.js";
import { GCM_TAG_BYTES } from "../../../../src/crypto/platform/types.js";
import { type Frame, frameInputs, openFrame, REQUEST } from "../../../../src/protocol/channel.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import {
  type Alter,
  onCall,
  onChannel,
  onFailedExchange,
  onKeyring,
  onRefusal,
  withOps,
} from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

/** GCM without its tag is CTR, from the counter 2. */
export const decryptUnchecked = (key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Promise<Uint8Array> =>
  platform.aesCtr(key, concat(nonce, Uint8Array.of(0, 0, 0, 2)), sealed.subarray(0, -GCM_TAG_BYTES));

/** A second way to open a sealed answer, for when the right one has failed. */
const alsoOpening =
  (reopen: (channel: Channel, frame: Frame, sealed: Uint8Array) => Promise<Uint8Array | undefined>): Alter =>
  (parts) =>
    onChannel(parts, (channel) =>
      wrapPart(
        channel,
        "open",
        (open) => (request, response) =>
          open(request, response).catch(async (error) => {
            const sealed = isSealed(response) && fromHex(parts.wire.parse("SealedResponse", response).sealed);
            return (
              (sealed && (await reopen(channel, { ...request, status: response.status }, sealed))) ||
              Promise.reject(error)
            );
          }),
      ),
    );

export const channelMutants: readonly Mutant[] = [
  mutant("channel/seq-restarts-after-a-change", "CHAN-7", "It counts from 1 again after a change.", (parts) =>
    onKeyring(parts, (keyring) =>
      wrapPart(keyring, "changePassword", (change) => async (secret) => {
        await change(secret);
        keyring.channel.lastSeq = 0;
      }),
    ),
  ),
  mutant("channel/seq-counts-answers", "CHAN-7", "It counts a number only once its answer has opened.", (parts) =>
    onFailedExchange(parts, (channel) => channel.lastSeq--),
  ),

  mutant("channel/takes-unsealed-success", "CHAN-8 CHANGE-7", "It opens an answer only if that is sealed.", (parts) =>
    onChannel(parts, (channel) =>
      wrapPart(
        channel,
        "open",
        (open) => async (request, response) =>
          response.status === 200 && !isSealed(response) ? response.body : open(request, response),
      ),
    ),
  ),
  mutant(
    "channel/tag-unchecked",
    "CHAN-8",
    "It decrypts an answer and never finishes the cipher.",
    alsoOpening(({ keys }, frame, sealed) => {
      const { key, nonce } = frameInputs(keys, frame);
      return decryptUnchecked(key, nonce, sealed);
    }),
  ),
  mutant(
    "channel/takes-a-late-answer",
    "CHAN-8",
    "It allows for an answer to its previous request.",
    alsoOpening(({ keys }, frame, sealed) => openFrame(keys, { ...frame, seq: Math.max(1, frame.seq - 1) }, sealed)),
  ),
  mutant(
    "channel/tries-both-keys",
    "CHAN-8",
    "It opens a frame of either direction.",
    alsoOpening(({ keys }, frame, sealed) => openFrame(keys, { ...frame, status: REQUEST }, sealed)),
  ),
  mutant(
    "channel/logs-a-bad-seal",
    "CHAN-8",
    "An answer that does not open counts as empty.",
    alsoOpening(async () => utf8("{}")),
  ),

  mutant(
    "forged/creates-an-unknown-account",
    "CHAN-9",
    "Told that the account is unknown, it creates it.",
    withOps((ops) => ({
      login: (request) =>
        Promise.resolve(ops.login(request)).catch(
          onRefusal(() => ops.create({ ...request, address: "new@keywrap.test" }), "unknown-account"),
        ),
    })),
  ),
  mutant("forged/resets-a-taken-account", "CHAN-9", "Told that the ID is taken, it stages a reset.", (parts) =>
    onCall(parts, "create", (request, send) =>
      send(request).catch(async (error) => {
        await parts.wire.call("stageReset", request);
        throw error;
      }),
    ),
  ),
  mutant("forged/new-keys-on-a-404", "CHAN-9 CHANGE-6", "If the keys are not found, it draws new ones.", (parts) =>
    onKeyring(parts, (keyring) => {
      const { records } = parts;
      const draw = async () => {
        const SUK = records.drawUserKey();
        return { SUK, RUK: records.drawUserKey(), WSUK: toHex(await records.wrap(keyring.current.keys, SUK)) };
      };
      wrapPart(keyring, "fetch", (fetch) => () => fetch().catch(onRefusal(draw, "not-found")));
    }),
  ),
];
