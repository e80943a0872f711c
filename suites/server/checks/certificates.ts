import { type PublicKey, signatureLength } from "../../../src/crypto/rsa.js";
import { decodeSignedObject, type SignedObject } from "../../../src/crypto/signed-object.js";
import { CouldNotRun, ensure, ensureEqual, setUp, Violation } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import { RULES } from "../../shared/rules/catalogue.js";
import { ALLOWED_KEYS, integersAtEachWidth, secondsThatOverflow } from "../../shared/rules/numbers.js";
import { aboutTime } from "../../shared/times.js";
import { FIRST, SECOND } from "../cases/histories/plan/owner.js";
import { type Plot, scripted } from "../cases/histories/scripted-check.js";
import { expectCertifies, issuerKey } from "../cases/values/certificate.js";
import { refusing } from "../cases/values/refusals.js";
import { expectSuccess } from "../driver/reply.js";
import { notSeenNote, sample } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server, type ServerCheck } from "../driver/server.js";
import { userKey } from "../driver/user-key.js";

const LEAST_SECONDS = 60;
const BACKDATING_MS = 60_000;
/** Between the suite's clock and the server's. */
const SKEW_MS = 10_000;

const trySign = async ({ login, address }: Account, fields: object = {}) =>
  login.send("signCertificate", { address, publicKey: await userKey(), lifetimeSeconds: 60, ...fields });

async function sign(
  account: Account,
  fields: object = {},
  what = "a correct certificate request",
): Promise<SignedObject & { text: string }> {
  const { certificate } = await expectSuccess(trySign(account, fields), what);
  const decoded = decodeSignedObject(certificate);
  ensure(decoded, "The certificate is not three parts of unpadded base64url with JSON in the first two.", {
    requirement: "CERT-3",
    seen: certificate,
  });
  return { ...decoded, text: certificate };
}

async function expectValid(
  account: Account,
  fields: { address?: string; publicKey?: PublicKey },
  what = "a correct certificate request",
): Promise<void> {
  const { text } = await sign(account, fields, what);
  await expectCertifies(
    account.server,
    text,
    { address: account.address, publicKey: await userKey(), ...fields },
    what,
  );
}

async function expectLifetimes(server: Server, isChosen: (seconds: number, cap: number) => boolean): Promise<void> {
  const account = await server.newAccount();
  const cap = server.discovery.lifetimes.certificateSeconds;
  const bounds = [LEAST_SECONDS, Number.MAX_SAFE_INTEGER] as const;
  const all = new Set([
    61,
    cap - 1,
    cap,
    cap + 1,
    ...integersAtEachWidth(...bounds),
    ...secondsThatOverflow(...bounds),
  ]);
  for (const lifetimeSeconds of [...all].filter((seconds) => seconds >= LEAST_SECONDS && isChosen(seconds, cap))) {
    const { claims } = await sign(account, { lifetimeSeconds }, `a lifetime of ${lifetimeSeconds} s`);
    const [lifetime, granted] = [Number(claims.exp) - Number(claims.iat), Math.min(lifetimeSeconds, cap)];
    ensureEqual(lifetime, 1000 * granted, `exp − iat is wrong for a request of ${lifetimeSeconds} s.`, {
      diagnosis: lifetime === granted ? "exp − iat is the lifetime in seconds: both are in milliseconds." : undefined,
    });
  }
}

const refusesAddress = (id: string, covers: ServerCheck["covers"], plot: Plot) =>
  scripted(
    `server/certificate/${id}`,
    { covers, hint: "Look the address up among this account's verified ones." },
    (owner, ask) => {
      owner.does(ask.sign(FIRST));
      plot(owner, ask);
    },
  );

/** Past the minute of backdating in the first step, and past a clock that counts in minutes in the second. */
const CLOCK_STEPS = [65, 65];

/** The hook need not move the clock of certificates, so a new account's shows what time it is. */
async function expectDatedAnew(server: Server): Promise<void> {
  const advance = server.needHook("advanceClock");
  const account = await server.newAccount();
  const request = { lifetimeSeconds: server.discovery.lifetimes.certificateSeconds };
  await setUp("get a certificate", () => sign(account, request));
  const key = await userKey();
  let moved = 0;
  for (const seconds of CLOCK_STEPS) {
    await advance(seconds);
    moved += seconds;
    if ((await account.login.send("keys", {})).status !== 200) await setUp("log in again", () => account.renewLogin());
    const publicKey = { ...key, e: String(2 * moved + 1) };
    const witness = await setUp("get a certificate", async () => sign(await server.newAccount(), { publicKey }));
    const { claims } = await sign(account, request, "a certificate request that was made before");
    const behind = Number(witness.claims.iat) - Number(claims.iat);
    ensure(behind <= BACKDATING_MS, `A request that is repeated after ${moved} s gets a certificate with an old iat.`, {
      expected: "at most a minute before that of a certificate that was signed earlier",
      seen: `${behind} ms before it`,
    });
  }
}

/** These leave the server's clock ahead. */
export const lateCertificateChecks = [
  check(
    "server/certificate/is-dated-anew",
    { covers: ["CERT-4"], hint: "Read the clock and sign for each request: keep no certificate.", exclusive: true },
    expectDatedAnew,
  ),
];

export const certificateChecks = [
  check(
    "server/certificate/issuer-key-is-published",
    { covers: ["CERT-2"], hint: "n and e are decimal strings, and n has 2,048 to 4,096 bits." },
    issuerKey,
  ),

  check(
    "server/certificate/verifies",
    { covers: ["CERT-3", "CERT-2"], hint: "Sign with RSASSA-PKCS1-v1_5 and SHA-256, under the published key." },
    async (server) => expectValid(await server.newAccount(), {}),
  ),

  check(
    "server/certificate/for-any-verified-address",
    { covers: ["CERT-3"], hint: "Certify the request's address, whether or not it is the ID or marked." },
    async (server) => {
      const account = await server.newAccount({ accountId: freshName() });
      const { address } = await account.addVerified(false);
      await expectValid(account, { address }, "a certificate request for an unmarked address");
      // A server that keeps its answers gives an earlier one again when it overlooks a field.
      const key = await userKey();
      const middle = 2n ** 1024n;
      const changes = {
        address: {},
        n: { publicKey: { ...key, n: String(BigInt(key.n) ^ middle) } },
        e: { publicKey: { ...key, e: "3" } },
      };
      for (const [field, change] of Object.entries(changes)) {
        await expectValid(account, change, `a request that differs from an earlier one in ${field} alone`);
      }
    },
  ),

  check(
    "server/certificate/for-any-allowed-key",
    {
      covers: ["CERT-3"],
      hint: "Accept n of 2,048 to 4,096 bits and any odd e below 2^32, and copy both as they came.",
    },
    async (server) => {
      const account = await server.newAccount();
      const key = await userKey();
      for (const [what, change] of Object.entries(ALLOWED_KEYS))
        await expectValid(account, { publicKey: { ...key, ...change } }, `a key ${what}`);
    },
  ),

  check(
    "server/certificate/takes-no-claim-from-the-request",
    { covers: ["CERT-3"], hint: "Build the claims field by field, the key's too." },
    async (server) => {
      const account = await server.newAccount();
      const planted = freshName();
      const plantedTime = 4_102_444_800_123;
      const publicKey = { ...(await userKey()), note: planted };
      const { header, claims } = await sign(
        account,
        {
          iat: plantedTime,
          exp: plantedTime,
          iss: planted,
          principal: { email: `${planted}@x.test` },
          role: planted,
          publicKey,
        },
        "a request with unknown fields",
      );
      ensure(
        ![planted, plantedTime].some((value) => JSON.stringify([header, claims]).includes(String(value))),
        "The certificate holds a value that the request planted.",
        { seen: JSON.stringify(claims) },
      );
    },
  ),

  check(
    "server/certificate/signature-keeps-leading-zero",
    { covers: ["CERT-3"], hint: "Pad the signature to the length of n." },
    async (server) => {
      const account = await server.newAccount();
      const length = signatureLength(await setUp("fetch the issuer's key", () => issuerKey(server)));
      const key = await userKey();
      const drawn = await sample(async (index) => {
        // Another e makes another certificate, even within one tick of the server's clock.
        const { signature } = await sign(account, { publicKey: { ...key, e: String(65_537 + 2 * index) } });
        ensureEqual(signature.length, length, "A signature does not have as many bytes as n.");
        return signature[0] === 0 || undefined;
      });
      return drawn ? `Met after ${drawn.draws} signatures.` : notSeenNote("signatures");
    },
  ),

  check(
    "server/certificate/is-dated-now",
    { covers: ["CERT-4"], hint: "iat is the time of signing, in milliseconds since 1970 UTC." },
    async (server) => {
      const account = await server.newAccount();
      const earliest = Date.now() - BACKDATING_MS - SKEW_MS;
      const iat = Number((await sign(account)).claims.iat);
      if (iat > Date.now() + SKEW_MS && server.target.hooks.advanceClock) {
        const message =
          "iat is in the future. If --advance-clock moved the server's clock in an earlier run, set it back.";
        throw new CouldNotRun(message, { cause: new Violation(message, aboutTime(iat)) });
      }
      ensure(iat >= earliest && iat <= Date.now() + SKEW_MS, "iat is not the time of signing.", aboutTime(iat));
    },
  ),

  check(
    "server/certificate/lasts-as-asked",
    { covers: ["CERT-4"], hint: "exp is iat + 1,000 × the lifetime." },
    (server) => expectLifetimes(server, (seconds, cap) => seconds <= cap),
  ),

  check(
    "server/certificate/lifetime-is-capped",
    { covers: ["CERT-4"], hint: "Take the smaller of the two lifetimes before multiplying." },
    (server) => expectLifetimes(server, (seconds, cap) => seconds > cap),
  ),

  refusesAddress("not-for-unverified-address", ["CERT-5"], (owner, ask) => {
    owner.does(ask.add(SECOND));
    owner.mayNot(ask.sign(SECOND));
  }),
  refusesAddress("not-for-foreign-address", ["CERT-5"], (owner, ask) => {
    owner.stranger(SECOND).signUp();
    owner.mayNot(ask.sign(SECOND));
    owner.does(ask.add(SECOND));
    owner.mayNot(ask.sign(SECOND));
  }),
  refusesAddress("not-for-removed-id", ["ADDR-11", "CERT-5"], (owner, ask) => {
    owner.addVerified(SECOND);
    owner.does(ask.remove(FIRST));
    owner.mayNot(ask.sign(FIRST));
  }),

  check(
    "server/certificate/rejects-bad-keys",
    { covers: ["CERT-6"], hint: "Check the bounds of spec/certificates.md#public-keys before using the key." },
    refusing({ rules: RULES.publicKeys }),
  ),
];
