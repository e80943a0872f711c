import type { Records } from "../../../../src/client/records.js";
import { signAssertion } from "../../../../src/crypto/certificate.js";
import type { SigningKey } from "../../../../src/crypto/rsa.js";
import { decodeSignedObject } from "../../../../src/crypto/signed-object.js";
import { parseAddress } from "../../../../src/crypto/text.js";
import { pinOf } from "../../../../src/protocol/pins.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { type Alter, onChannel, onDevices, refuse } from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

const keepingStretches =
  (keyOf: (...inputs: Parameters<Records["deriveC"]>) => string): Alter =>
  ({ records }) => {
    const kept = new Map<string, Promise<Uint8Array>>();
    wrapPart(records, "deriveC", (derive) => (...inputs) => {
      const C = kept.get(keyOf(...inputs)) ?? derive(...inputs);
      kept.set(keyOf(...inputs), C);
      return C;
    });
  };

/** Clients that keep something for too long, or not for long enough. */
export const cacheMutants: readonly Mutant[] = [
  mutant(
    "cache/stretch-ignores-the-kdf",
    "KDF-3",
    "Its cache of stretched keys ignores the KDF's name.",
    keepingStretches((accountId, secret) => JSON.stringify([accountId, secret])),
  ),

  mutant(
    "cache/stretch-by-joined-text",
    "KDF-2",
    "It looks stretched keys up by the KDF, the account ID and the password, joined with colons.",
    keepingStretches((accountId, secret, kdf) => `${kdf}:${accountId}:${"C" in secret ? secret.C : secret.password}`),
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
        if (Number(decodeSignedObject(certificate)?.claims.exp) > Date.now()) kept.set(email, { key, certificate });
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
        isDropped ||= op === "changePassword" && /\p{Cc}/u.test(Reflect.get(request, "password") ?? "");
        return run();
      };
    }),
  ),

  mutant("cache/first-pin-sticks", "TOKEN-6", "The first of its pins that matches becomes its only one.", (parts) => {
    let { pins } = parts.config;
    parts.isPinned = (socket) => {
      const pin = pinOf(socket.getPeerX509Certificate());
      if (!pins.includes(pin)) return false;
      pins = [pin];
      return true;
    };
  }),

  mutant("cache/seq-is-a-byte", "CHAN-7", "Its counter has 8 bits.", (parts) =>
    onChannel(parts, (channel) =>
      wrapPart(channel, "exchange", (exchange) => (name, request) => {
        channel.lastSeq %= 255;
        return exchange(name, request);
      }),
    ),
  ),
];
