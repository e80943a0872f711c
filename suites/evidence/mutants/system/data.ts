import type { Visit } from "../../../../src/client/site.js";
import { concat, randomBytes } from "../../../../src/crypto/bytes.js";
import { deriveDomainKey } from "../../../../src/crypto/domain-keys.js";
import { parseOrigin } from "../../../../src/crypto/origin.js";
import { platform } from "../../../../src/crypto/platform/index.js";
import { encryptSiteData, NONCE_BYTES } from "../../../../src/crypto/site-data.js";
import { parseIdentity } from "../../../../src/crypto/text.js";
import { IV_BYTES } from "../../../../src/crypto/wrap.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import type { Mutant } from "../mutant.js";
import { type Fault, faultySystem } from "./faulty-system.js";

const altersVisit = (alter: (visit: Visit) => Partial<Visit>): Fault => ({
  client: ({ sites }) =>
    wrapPart(sites, "domainKey", (derive) => (visit, category) => derive({ ...visit, ...alter(visit) }, category)),
});

const altersOrigin = (name: string, fault: string, pattern: RegExp, replacement: string): Mutant =>
  faultySystem(
    `isolation/${name}`,
    ["SYS-9"],
    fault,
    altersVisit(({ origin }) => ({ origin: parseOrigin(origin.replace(pattern, replacement)) })),
  );

export const dataMutants: Mutant[] = [
  faultySystem("data/not-encrypted", ["SYS-6"], "The client's `encrypt` gives the data back as it is.", {
    client({ sites }) {
      for (const name of ["encrypt", "decrypt"] as const) wrapPart(sites, name, () => async (_key, data) => data);
    },
  }),
  faultySystem("data/fixed-nonce", ["SYS-6"], "Every encryption has a nonce of zeros.", {
    client: ({ sites }) =>
      wrapPart(sites, "encrypt", () => (key, data) => encryptSiteData(key, new Uint8Array(NONCE_BYTES), data)),
  }),
  faultySystem("data/no-tag", ["SYS-7"], "Data is encrypted in counter mode, with no tag.", {
    client({ sites }) {
      wrapPart(sites, "encrypt", () => async ({ domainKey }, data) => {
        const IV = randomBytes(IV_BYTES);
        return concat(IV, await platform.aesCtr(domainKey, IV, data));
      });
      wrapPart(sites, "decrypt", () => ({ domainKey }, ciphertext) => {
        return platform.aesCtr(domainKey, ciphertext.subarray(0, IV_BYTES), ciphertext.subarray(IV_BYTES));
      });
    },
  }),

  faultySystem("isolation/user-key-left-empty", ["SYS-8"], "Domain keys come from a buffer that was never filled.", {
    client: ({ sites }) =>
      wrapPart(sites, "domainKey", () => async ({ email, origin }, category) => {
        return deriveDomainKey({ category, userKey: new Uint8Array(32) }, email, origin);
      }),
  }),
  altersOrigin("one-key-for-all-sites", "The origin is left out of the key.", /.+/, "https://localhost"),
  altersOrigin(
    "registrable-domain",
    "Keys are scoped like cookies, to the last two labels.",
    /\/\/.*\.(\w+\.)/,
    "//$1",
  ),
  altersOrigin("port-dropped", "The port is left out of the origin.", /:\d+$/, ""),
  altersOrigin("scheme-dropped", "An http origin gets the keys of its https twin.", /^http:/, "https:"),
  faultySystem(
    "isolation/email-ignored",
    ["SYS-10"],
    "The presented address is left out of the key.",
    altersVisit(() => ({ email: parseIdentity("user") })),
  ),
];
