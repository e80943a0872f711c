import { describe, expect, test } from "vitest";
import { isObject, parseJson, utf8 } from "../../../src/crypto/bytes.js";
import { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import { ROUTES } from "../../../src/protocol/routes.js";
import { RULES, RULES_ON_ANSWERS } from "../../../suites/shared/rules/catalogue.js";
import { families } from "../../../suites/shared/rules/families.js";
import { writeJson } from "../../../suites/shared/rules/json-text.js";
import { JSON_FORMS, UNKNOWN_FIELDS } from "../../../suites/shared/rules/lawful-bodies.js";
import { lookAlikePairs } from "../../../suites/shared/rules/look-alikes.js";
import { nonJson, nonObjects, nonUtf8 } from "../../../suites/shared/rules/malformed-bodies.js";
import { placesOf } from "../../../suites/shared/rules/places.js";
import { anyOf, membersOf, Sampler } from "../../../suites/shared/rules/rule.js";
import { isAccountId, isInUnicode13 } from "../../../suites/shared/rules/unicode.js";
import { legalAddresses, legalUsernames } from "../../../suites/shared/rules/wire-forms.js";

const requests = ["SealedRequest", ...Object.values(ROUTES).map(({ request }) => request)];
const answers = ["SealedResponse", "MoveDocument", ...Object.values(ROUTES).map(({ response }) => response)];
const places = requests.flatMap(placesOf);
const rules = Object.values(RULES).flat();
const everyMember = (classes) => Object.values(classes).flatMap(membersOf);

test("every field of every request has a rule of its own", () => {
  const leaves = places.filter(({ schema }) => !schema.properties);
  expect(leaves.length).toBeGreaterThan(40);
  expect(leaves.filter(({ type }) => !rules.some(({ on }) => on?.includes(type)))).toEqual([]);
});

test("every field of every answer has a rule of its own, or is any string", () => {
  const leaves = answers.flatMap(placesOf).filter(({ schema }) => !["object", "array"].includes(schema.type));
  const without = leaves.filter(({ type }) => !RULES_ON_ANSWERS.some(({ on }) => on?.includes(type)));
  expect(leaves.length).toBeGreaterThan(15);
  expect(without.filter(({ schema }) => schema.type !== "string" || schema.pattern)).toEqual([]);
});

test("every rule has a place", () => {
  const types = RULES_ON_ANSWERS.flatMap(({ on = [] }) => on);
  const all = [...places, ...answers.flatMap(placesOf)];
  expect(types.filter((type) => !all.some((place) => place.type === type))).toEqual([]);
});

test("the members of a class take turns", () => {
  const sampler = new Sampler(new SeededRandom("1"), 1);
  const turns = [1, 2, 3].flatMap(() => sampler.choose({ letters: anyOf([..."abc"]) }).map(([, index]) => index));
  expect(turns.sort()).toEqual([0, 1, 2]);
});

// A run tries one member of a class, so a wrong one would fail a conforming server on some seeds only.
describe("every member of every class", () => {
  test.each(["wireForm", "forbidden", "length", "grammar"])("of the rule %s is no identity", (topic) => {
    const classes = RULES[topic][0].refuses(freshName(), { field: "accountId" });
    expect(Object.values(classes).filter((values) => membersOf(values).length === 0)).toEqual([]);
    expect(everyMember(classes).filter(isAccountId)).toEqual([]);
  });

  test.each([nonObjects, nonJson, nonUtf8])("of $name is no JSON object in UTF-8", (bodies) => {
    const read = [{}, { accountId: "a" }].flatMap((honest) =>
      everyMember(bodies(honest)).map((body) => writeJson(body)),
    );
    expect(read.filter((bytes) => isObject(parseJson(bytes))).map(String)).toEqual([]);
  });

  test.each(["username", "address"] as const)("of look-alikes is another legal %s of Unicode 13", (kind) => {
    for (const { stored, alikes } of families(kind, freshName, new SeededRandom("1"), 200)) {
      const texts = [stored, ...alikes.map(({ text }) => text)];
      expect(texts.filter((text) => !isAccountId(text) || !isInUnicode13(text))).toEqual([]);
      expect(texts.lastIndexOf(stored)).toBe(0);
    }
  });
});

test("the tables give the well-known look-alikes", () => {
  const pairs = lookAlikePairs(new SeededRandom("1"), 1).map(({ plain, odd }) => `${odd}=${plain}`);
  expect(pairs).toEqual(expect.arrayContaining(["ı=i", "ſ=s", "ß=ss", "µ=μ", "ａ=a", "à=a", "\u00ad="]));
});

test("the legal forms are legal, and keep to Unicode 13", () => {
  const texts = [legalUsernames(), legalAddresses()].flatMap(Object.values).map((make) => make(freshName()));
  expect(texts.filter((text) => !isAccountId(text) || !isInUnicode13(text))).toEqual([]);
  expect(Math.max(...texts.map((text) => utf8(text).length))).toBe(255);
});

test.each(Object.entries({ ...UNKNOWN_FIELDS, ...JSON_FORMS }))("a body with %s means the same", (_form, write) => {
  const honest = { address: 'é😀/"', publicKey: { algorithm: "RS", n: "7".repeat(99), e: "3" }, lifetimeSeconds: 60 };
  expect(parseJson(write(honest, "SignCertificateRequest"))).toMatchObject(honest);
});
