import { fromHex } from "../../../src/crypto/bytes.js";
import { ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import { expectAssertion } from "../driver/assertions.js";
import type { Place } from "../driver/belongings.js";
import type { ClientCheck, ClientContext } from "../driver/context.js";
import { addVerified } from "../driver/life.js";
import { CATEGORIES, expectReads, makeNote, RECOVERABLE, SECURE, writeNote } from "../driver/site-data.js";
import { flipped } from "../driver/tricks.js";

/** Each is another site than the rest, and than that of `SECURE`. */
const LOOK_ALIKES = [
  "http://notes.example",
  "https://notes.example:8443",
  "http://notes.example:443",
  "https://notes.example.",
  "https://www.notes.example",
  "https://[2001:db8::1]",
].map((origin) => ({ origin }));

const OTHER_ADDRESSES = ["reader+tag@keywrap.test", "rea.der@keywrap.test", "reader@other.test"].map((email) => ({
  email,
}));

const NOT_ORIGINS = [
  "null",
  "",
  "notes.example",
  "https://Notes.example",
  "https://notes.example/",
  "https://notes.example:443",
];

/** Requires that client and suite read each other's data in each of these places. */
async function expectBothWays(context: ClientContext, places: readonly Place[], sizes = [24]): Promise<void> {
  const { account, device } = await context.loggedIn();
  for (const place of places) {
    for (const size of sizes) {
      await writeNote(device, account.keys, place, size);
      await expectReads(device, await makeNote(context.random, account.keys, place, size));
    }
  }
}

const inBothCategories = (changes: readonly Partial<Place>[]): Place[] =>
  CATEGORIES.flatMap((category) => [{}, ...changes].map((change) => ({ ...SECURE, category, ...change })));

/** The honest path of a refusal: a note that the client does read. */
async function readableNote(context: ClientContext, place = SECURE) {
  const { account, device } = await context.loggedIn();
  const note = await makeNote(context.random, account.keys, place, 4);
  await setUp("decrypt a note", () => expectReads(device, note));
  return { account, device, stored: note.stored };
}

const covers = ["DOMAIN-2"] as const;
const FORMULA =
  "The key is HKDF(user key, salt = origin, info = L(label) ‖ email). `keywrap vectors run` names a swap.";

export const siteChecks: readonly ClientCheck[] = [
  check("client/site/secure-data-is-under-the-sdk", { covers, hint: FORMULA }, (context) =>
    expectBothWays(context, [SECURE]),
  ),

  check("client/site/recoverable-data-is-under-the-rdk", { covers, hint: FORMULA }, (context) =>
    expectBothWays(context, [RECOVERABLE]),
  ),

  check(
    "client/site/each-origin-has-its-own-keys",
    { covers, hint: "The salt is the whole origin, with its scheme, its port and any trailing dot." },
    (context) => expectBothWays(context, inBothCategories(LOOK_ALIKES)),
  ),

  check(
    "client/site/each-address-has-its-own-keys",
    { covers, hint: "Derive from the presented address, after the text rule and nothing else." },
    (context) =>
      expectBothWays(context, inBothCategories([...OTHER_ADDRESSES, { email: " ZOE\u0308@Keywrap.Test\n" }])),
  ),

  check("client/site/data-of-any-size", { covers: ["DOMAIN-2", "DATA-1"] }, (context) =>
    expectBothWays(context, [SECURE], [0, 1, 16, 4097, 70_000]),
  ),

  check(
    "client/site/no-other-pairs-data-opens",
    { covers, hint: "Decrypt with the asking site's key alone. Do not look a key up by the header's key id." },
    async (context) => {
      for (const place of [SECURE, RECOVERABLE]) {
        const { device, stored } = await readableNote(context, place);
        for (const change of [...LOOK_ALIKES, ...OTHER_ADDRESSES]) {
          const message = `The data of ${place.email} at ${place.origin} opens for ${Object.values(change)}.`;
          await device.refuses("decrypt", { ...stored, ...change }, message);
        }
      }
    },
  ),

  check(
    "client/site/site-names-the-category",
    { covers: ["DOMAIN-2", "DATA-2"], hint: "The server knows RUK, so the header must not choose the key." },
    async (context) => {
      for (const [place, { category }] of [
        [RECOVERABLE, SECURE],
        [SECURE, RECOVERABLE],
      ] as const) {
        const { device, stored } = await readableNote(context, place);
        await device.refuses(
          "decrypt",
          { ...stored, category },
          `A site that asks for ${category} data gets ${place.category} data.`,
        );
      }
    },
  ),

  check(
    "client/site/refuses-altered-data",
    { covers: ["DATA-2"], hint: "Check the header, and all 16 bytes of the tag." },
    async (context) => {
      const { device, stored } = await readableNote(context);
      for (const index of fromHex(stored.ciphertext).keys()) {
        const altered = { ...stored, ciphertext: flipped(stored.ciphertext, index) };
        await device.refuses("decrypt", altered, `Site data opens although its byte ${index} was altered.`);
      }
      for (const size of [0, 10, 37, 41]) {
        const cut = { ...stored, ciphertext: stored.ciphertext.slice(0, 2 * size) };
        await device.refuses("decrypt", cut, `Site data opens although it was cut to ${size} bytes.`);
      }
    },
  ),

  check(
    "client/site/tells-lost-from-tampered",
    { covers: ["DATA-4"], hint: "Give the refusal a `reason`." },
    async (context) => {
      const { account, device, stored } = await readableNote(context);
      const lost = await makeNote(context.random, { ...account.keys, SUK: context.random.hex(32) }, SECURE);
      const cases = { "wrong-key": lost.stored, tampered: { ...stored, ciphertext: flipped(stored.ciphertext, -1) } };
      for (const [expected, fields] of Object.entries(cases)) {
        const { reason } = await device.refuses("decrypt", fields, "Data opens that should not.", {
          requirement: "DATA-2",
        });
        ensureEqual(reason ?? null, expected, "The site cannot tell data lost in a reset from data that was altered.");
      }
    },
  ),

  check(
    "client/site/refuses-what-is-no-origin",
    {
      covers: ["ORIGIN-1", "DOMAIN-2"],
      hint: "Check the origin's grammar, and repair nothing. All sandboxed pages share `null`.",
    },
    async (context) => {
      const { device } = await readableNote(context);
      for (const origin of NOT_ORIGINS) {
        await device.refuses("encrypt", { ...SECURE, origin, data: "00" }, `The client derives a key for "${origin}".`);
      }
    },
  ),

  check(
    "client/site/assertion-for-each-site-and-address",
    { covers: ["ASSERT-2"], hint: "A certificate serves one address, and an assertion one origin." },
    async (context) => {
      context.adapter.need("assert");
      const { account, device } = await context.loggedIn();
      const other = await setUp("add an address", () => addVerified(context, device, false));
      await expectAssertion(context, device, account.address, SECURE.origin);
      await expectAssertion(context, device, ` ${other.toUpperCase()}`, "http://notes.example:8080");
      const stranger = { email: freshAddress(), origin: SECURE.origin };
      await device.refuses("assert", stranger, "The client gives an assertion for an address that the account lacks.");
    },
  ),

  check(
    "client/site/expired-certificate-is-replaced",
    { covers: ["ASSERT-2"], hint: "Keep a certificate only until its own `exp`, whatever lifetime was asked for." },
    async (context) => {
      context.adapter.need("assert");
      const { honest } = context.server;
      // CERT-4 allows a certificate that expires as it is signed, so there is no need to wait for that.
      honest.shortenCertificates(60_000);
      const { account, device } = await context.loggedIn();
      const visit = { email: account.address, origin: SECURE.origin };
      await context.sentBy("signCertificate", () => device.attempt("assert", visit));
      honest.shortenCertificates(0);
      await expectAssertion(context, device, visit.email, visit.origin);
    },
  ),
];
