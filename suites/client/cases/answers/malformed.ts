import { parseJson } from "../../../../src/crypto/bytes.js";
import { RULES_ON_ANSWERS } from "../../../shared/rules/catalogue.js";
import { writeJson } from "../../../shared/rules/json-text.js";
import { type BodyRule, nonObjects } from "../../../shared/rules/malformed-bodies.js";
import { ENTRY, type Place, placesOf, replaceAt, valueAt } from "../../../shared/rules/places.js";
import { type Classes, holdsAt, mapClasses, membersOf, type Sampler } from "../../../shared/rules/rule.js";
import { asMessage } from "../../driver/call.js";
import { hostile } from "../stories/hostile.js";
import type { Twist } from "../stories/twists.js";
import { type Body, rewriting } from "./bodies.js";

const requirementAt = ({ route }: Body, field?: string): string =>
  route === "move" ? "MOVE-1" : field === "M2" ? "SRP-13" : "HTTP-7";

/**
 * A hostile answer for each class of bodies. The classes are chosen on a sample, and made anew of the message that is
 * to be spoiled. One that matches the schema after all is not sent.
 */
function twistsOf(
  body: Body,
  sample: object,
  sampler: Sampler,
  spoil: BodyRule,
  describe: (what: string) => string,
  field?: string,
): Twist[] {
  const written = (classes: Classes, what: string, index: number): Buffer | undefined => {
    const members = what in classes ? membersOf(classes[what]) : [];
    const bytes = members.length > 0 ? writeJson(members[index % members.length]) : undefined;
    return bytes && !asMessage(body.schema, parseJson(bytes)) ? bytes : undefined;
  };
  const classes = spoil(sample);
  return sampler
    .choose(classes)
    .filter((choice) => written(classes, ...choice))
    .map((choice) =>
      hostile(
        describe(choice[0]),
        requirementAt(body, field),
        (route) => route === body.route,
        rewriting(body, (honest) => written(spoil(honest), ...choice)),
      ),
    );
}

/** A list is spoiled at its first entry and at its last. */
function pathsOf({ path }: Place, sample: object): (readonly string[])[] {
  const at = path.indexOf(ENTRY);
  const last = at < 0 ? 0 : (valueAt(sample, path.slice(0, at)) as unknown[]).length - 1;
  return last > 0 ? [path, path.with(at, String(last))] : [path];
}

/** Every rule at every field. */
export function withBadValues(body: Body, sample: object, sampler: Sampler): Twist[] {
  return placesOf(body.schema).flatMap((place) =>
    pathsOf(place, sample).flatMap((path) =>
      RULES_ON_ANSWERS.filter((rule) => holdsAt(rule, place)).flatMap((rule) => {
        const spoil: BodyRule = (honest) =>
          mapClasses(rule.refuses(valueAt(honest, path), place), (value) => replaceAt(honest, path, value));
        return twistsOf(
          body,
          sample,
          sampler,
          spoil,
          (what) => `${body.name} that has ${path.join(".")} ${what}`,
          place.field,
        );
      }),
    ),
  );
}

export const withBadBodies = (rule: BodyRule, body: Body, sample: object, sampler: Sampler): Twist[] =>
  twistsOf(body, sample, sampler, rule, (what) => `${body.name} that is, or has, ${what}`);

const PROBLEM = { status: 409, code: "conflict", title: "No", detail: "No" };

/** An error is a failure whatever its body holds. */
export function withBadProblems(sampler: Sampler): Twist[] {
  const bodies: Classes = {
    ...nonObjects(PROBLEM),
    "an empty object": {},
    "a problem whose status is 200": { ...PROBLEM, status: 200 },
    "a problem with an unknown code": { ...PROBLEM, code: "__proto__" },
    ...Object.fromEntries(
      Object.keys(PROBLEM).flatMap((field) =>
        [undefined, null, [], { a: 1 }].map((value) => [
          `a problem whose ${field} is ${JSON.stringify(value) ?? "missing"}`,
          { ...PROBLEM, [field]: value },
        ]),
      ),
    ),
  };
  return sampler.choose(bodies).map(([what, index]) =>
    hostile(
      `status 409 with ${what}`,
      "DEVICE-1",
      () => true,
      ({ call }) => call.answer(409, writeJson(membersOf(bodies[what])[index])),
    ),
  );
}
