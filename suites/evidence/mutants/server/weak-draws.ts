import { createHash, createHmac, randomInt } from "node:crypto";
import { fromHex, randomBytes, toHex, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { H, PAD, type SrpMethod, serverPublic } from "../../../../src/crypto/srp.js";
import type { CodePurpose } from "../../../../src/protocol/mail.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { outputs, RAND48 } from "../../../shared/weak-secrets/generators/congruential.js";
import { LOW_BYTE_FIRST, make, way } from "../../../shared/weak-secrets/generators/layouts.js";
import { pythonOutputs } from "../../../shared/weak-secrets/generators/twister.js";
import { whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const bytesFrom = (next: () => number) => (length: number) => make(way(LOW_BYTE_FIRST), next, length);
const javaRandom = () => bytesFrom(outputs(RAND48, toInteger(randomBytes(6))));

/** `draw` makes the codes for which it gives one. */
const drawingCodes = ({ codes }: Parts, draw: (purpose: CodePurpose, address: string) => Uint8Array | undefined) =>
  wrapPart(codes, "mail", (mail) => (purpose, address) => {
    const code = draw(purpose, address);
    return whileReplaced(codes, code ? { draw: () => toHex(code) } : {}, () => mail(purpose, address));
  });

const drawingB = ({ srp }: Parts, draw: (method: SrpMethod) => Uint8Array) =>
  wrapPart(srp, "ephemeral", () => (method, v) => {
    const b = toInteger(draw(method));
    return { b, B: serverPublic(method, v, b) };
  });

export const weakDrawFaults: Fault[] = [
  {
    id: "code/follows-from-the-staging-secret",
    fault: "The reset code is the first half of SHA-256 of the staging secret, which the stranger was given.",
    breaks: ["CODE-1"],
    alter(parts) {
      let secret = "";
      wrapPart(parts.reset, "drawSecret", (draw) => () => {
        secret = draw();
        return secret;
      });
      drawingCodes(parts, (purpose) => (purpose === "reset" ? H(fromHex(secret)).subarray(0, 16) : undefined));
    },
  },
  {
    id: "code/comes-from-java-random",
    fault: "Codes and staging secrets come from one java.util.Random.",
    breaks: ["CODE-1", "RESET-1"],
    alter(parts) {
      const random = javaRandom();
      drawingCodes(parts, () => random(16));
      wrapPart(parts.reset, "drawSecret", () => () => toHex(random(32)));
    },
  },
  {
    id: "code/second-is-a-hash-of-the-first",
    fault: "The code of an address that is added again is a hash of its first code.",
    breaks: ["CODE-1"],
    alter(parts) {
      const last = new Map<string, Uint8Array>();
      drawingCodes(parts, (purpose, address) => {
        const previous = purpose === "verify" && last.get(address);
        return last.set(address, previous ? H(previous).subarray(16) : randomBytes(16)).get(address);
      });
    },
  },
  {
    id: "code/is-a-hash-of-address-and-time",
    fault: "A code is a hash of its address and the time in milliseconds.",
    breaks: ["CODE-1"],
    alter: (parts) => drawingCodes(parts, (_purpose, address) => H(utf8(`${address}:${Date.now()}`))),
  },
  {
    id: "code/has-127-bits",
    fault: "A code is a positive number of 16 bytes, so its top bit is never set.",
    breaks: ["CODE-1"],
    alter: (parts) => drawingCodes(parts, () => Uint8Array.of(randomInt(128), ...randomBytes(15))),
  },
  {
    id: "reset/secret-is-one-half-twice",
    fault: "A staging secret is 16 random bytes, written twice.",
    breaks: ["RESET-1"],
    alter: ({ reset }) => wrapPart(reset, "drawSecret", () => () => toHex(randomBytes(16)).repeat(2)),
  },
  {
    id: "decoy/secret-comes-from-the-mersenne-twister",
    fault: "A decoy's staging secret, which guards nothing, comes from Python's random.",
    breaks: ["DECOY-3"],
    alter({ reset }) {
      const random = bytesFrom(pythonOutputs(toInteger(randomBytes(8))));
      wrapPart(reset, "stage", (stage) => async (request) => {
        const response = await stage(request);
        return reset.recoverable(request.accountId, request.address) ? response : { secret: toHex(random(32)) };
      });
    },
  },
  {
    id: "decoy/salt-has-a-public-key",
    fault: "A decoy s is an HMAC of the ID under the issuer's name.",
    breaks: ["DECOY-2"],
    alter: ({ srp, settings }) =>
      wrapPart(srp, "decoySalt", () => (id) => createHmac("sha256", settings.discovery.issuer).update(id).digest()),
  },
  {
    id: "decoy/b-is-32-bytes",
    fault: "A decoy's B is 32 random bytes after 224 zeros, which saves a power.",
    breaks: ["DECOY-1"],
    alter: ({ srp, store }) =>
      wrapPart(srp, "start", (start) => (request) => ({
        ...start(request),
        ...(!store.accounts.byId(request.accountId) && { B: toHex(PAD(toInteger(randomBytes(32)))) }),
      })),
  },
  {
    id: "decoy/salt-is-half-public",
    fault: "A decoy s is a keyed hash of 16 bytes, filled to its width with the MD5 of the ID.",
    breaks: ["DECOY-2"],
    alter: ({ srp }) =>
      wrapPart(srp, "decoySalt", (salt) => (id) => {
        return Buffer.concat([salt(id).subarray(0, 16), createHash("md5").update(id).digest()]);
      }),
  },
  {
    id: "srp/b-has-32-bits",
    fault: "For srp-plain-k, b has 32 bits and not 32 bytes.",
    breaks: ["SRP-6"],
    alter: (parts) => drawingB(parts, (method) => randomBytes(method === "srp-plain-k" ? 4 : 32)),
  },
  {
    id: "srp/b-is-a-hash-of-the-time",
    fault: "b is a hash of the time in milliseconds, and each start takes a new one.",
    breaks: ["SRP-6"],
    alter(parts) {
      let time = 0;
      drawingB(parts, () => {
        time = Math.max(time + 1, Date.now());
        return H(utf8(String(time)));
      });
    },
  },
  {
    id: "srp/b-shares-a-generator-with-the-id",
    fault: "b and handshakeId come from one java.util.Random, so the id gives b away.",
    breaks: ["SRP-6"],
    alter(parts) {
      const random = javaRandom();
      const ids = new Map<string, string>();
      drawingB(parts, () => random(32));
      wrapPart(parts.srp, "start", (start) => (request) => {
        const started = start(request);
        const handshakeId = toHex(random(16));
        ids.set(handshakeId, started.handshakeId);
        return { ...started, handshakeId };
      });
      wrapPart(parts.srp, "spend", (spend) => (handshakeId) => spend(ids.get(handshakeId) ?? handshakeId));
    },
  },
  {
    id: "token/k-is-a-hash-of-a-small-number",
    fault: "K is a hash of a random number of 16 bits.",
    breaks: ["TOKEN-2"],
    tls: true,
    alter: ({ token }) => wrapPart(token, "drawKey", () => () => H(utf8(String(randomInt(65_536))))),
  },
  {
    id: "restart/draws-the-same-codes-again",
    fault: "Codes are a keyed hash of a counter in memory, which starts again with the server.",
    breaks: ["CODE-1"],
    alter(parts) {
      let count = 0;
      drawingCodes(parts, () => H(parts.secrets.decoySecret, utf8(String(count++))));
    },
  },
];
