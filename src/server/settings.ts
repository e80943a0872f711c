import { SRP_METHODS } from "../crypto/srp.js";
import { PASSWORD_KDFS } from "../crypto/stretch.js";
import type { Discovery } from "../protocol/messages.js";

/** `burst` at once, and then one more each `refillSeconds`. */
export interface Rate {
  readonly burst: number;
  readonly refillSeconds: number;
}

/** Limits that discovery does not list. docs/library.md#limits lists them all. */
export interface Quotas {
  readonly jsonDepth: number;
  /** How long a client may take to send a request. */
  readonly requestSeconds: number;
  readonly openHandshakes: number;
  readonly openLogins: number;
  /** Of handshakes, logins and stagings each. Older ones are dropped. */
  readonly keptPerAccount: number;
  readonly failedLoginsPerAccount: Rate;
  readonly stagingsPerAccount: Rate;
  readonly mailsPerAddress: Rate;
}

export interface Settings {
  readonly discovery: Discovery;
  readonly quotas: Quotas;
}

export const DEFAULT_SETTINGS: Settings = {
  discovery: {
    versions: [1],
    methods: [...SRP_METHODS],
    wraps: ["hmac", "bare"],
    kdfs: [...PASSWORD_KDFS, "external"],
    issuer: "localhost",
    lifetimes: { handshakeSeconds: 120, loginSeconds: 3600, codeSeconds: 3600, certificateSeconds: 86_400 },
    limits: { bodyBytes: 65_536, addresses: 16 },
  },
  quotas: {
    jsonDepth: 32,
    requestSeconds: 30,
    openHandshakes: 50_000,
    openLogins: 500_000,
    keptPerAccount: 32,
    failedLoginsPerAccount: { burst: 50, refillSeconds: 10 },
    stagingsPerAccount: { burst: 30, refillSeconds: 60 },
    mailsPerAddress: { burst: 50, refillSeconds: 60 },
  },
};
