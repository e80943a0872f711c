import { signAssertion } from "../../../src/crypto/certificate.js";
import type { SigningKey } from "../../../src/crypto/rsa.js";
import { parseAddress } from "../../../src/crypto/text.js";
import type { Mutant } from "../mutant.js";
import { wrapPart } from "../wrap-part.js";
import { mutant, onChannel, onDevices, refuse } from "./surgery.js";

/** Clients that keep something for too long, or not for long enough. */
export const cacheMutants: readonly Mutant[] = [
  mutant(
    "cache/stretch-ignores-the-kdf",
    "KDF-3",
    "Its cache of stretched keys ignores the KDF's name.",
    ({ records }) => {
      const kept = new Map<string, Promise<Uint8Array>>();
      wrapPart(records, "deriveC", (derive) => (accountId, secret, kdf) => {
        const key = JSON.stringify([accountId, secret]);
        kept.set(key, kept.get(key) ?? derive(accountId, secret, kdf));
        return kept.get(key) as Promise<Uint8Array>;
      });
    },
  ),

  mutant(
    "cache/certificate-serves-the-next-account",
    "ASSERT-2",
    "It keeps each address's certificate with the device.",
    ({ sites }) => {
      const kept = new Map<string, { key: SigningKey; certificate: string }>();
      sites.assert = async ({ channel, email, origin }) => {
        const key = kept.get(email)?.key ?? (await sites.drawSigningKey());
        const request = { address: parseAddress(email), publicKey: key.publicKey, lifetimeSeconds: 3600 };
        const { certificate } = kept.get(email) ?? (await channel.call("signCertificate", request));
        kept.set(email, { key, certificate });
        return signAssertion(key, certificate, { aud: origin, exp: Date.now() + 60_000 });
      };
    },
  ),

  mutant(
    "cache/keys-by-account-id",
    "DEVICE-2",
    "It keeps the user keys by account ID, also past a reset on another device.",
    onDevices(() => {
      const kept = new Map<unknown, unknown>();
      let accountId: unknown;
      return async (op, request, run) => {
        const result = await run();
        if (op === "login") accountId = Reflect.get(request, "accountId");
        if (op === "commitReset") kept.clear();
        if (op !== "keys") return result;
        kept.set(accountId, kept.get(accountId) ?? result);
        return kept.get(accountId);
      };
    }),
  ),

  mutant(
    "cache/asking-counts-as-consent",
    "MOVE-3",
    "It notes a move before the user has answered, and does not ask twice.",
    ({ sites }) => {
      const asked = new Set<string>();
      wrapPart(sites, "requireConsent", (require) => async (from, visit) => {
        if (asked.size < asked.add(`${from} ${visit.origin}`).size) await require(from, visit);
      });
    },
  ),

  mutant(
    "cache/bad-input-ends-the-login",
    "DEVICE-2",
    "It drops its login when a change is given a password that the text rules forbid.",
    onDevices(() => {
      let isDropped = false;
      return async (op, request, run) => {
        if (op === "login") isDropped = false;
        if (isDropped && !["create", "stageReset", "commitReset"].includes(op)) refuse("The device is not logged in");
        isDropped ||= op === "changePassword" && Reflect.get(request, "password") === "";
        return run();
      };
    }),
  ),

  mutant("cache/seq-is-a-byte", "CHAN-7", "Its counter has 8 bits.", (parts) =>
    onChannel(parts, (channel) =>
      wrapPart(channel, "exchange", (exchange) => (name, request) => {
        channel.lastSeq %= 255;
        return exchange(name, request);
      }),
    ),
  ),
];
