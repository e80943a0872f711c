import { SUITE_MAIL_DOMAIN } from "../../../../src/protocol/mail.js";
import { filledTo, MOST_BYTES } from "../../../shared/rules/identities.js";
import { escapeUnit, writeJson } from "../../../shared/rules/json-text.js";
import { JSON_FORMS, UNKNOWN_FIELDS } from "../../../shared/rules/lawful-bodies.js";
import { legalAddresses } from "../../../shared/rules/wire-forms.js";
import type { Route } from "../expected/ops.js";
import { type Twist, withMessage } from "../stories/twists.js";
import { type Body, rewriting } from "./bodies.js";

/** See HTTP-7. */
const MOST_BODY_BYTES = 2 * 1024 * 1024;
const MOST_ADDRESSES = 1000;

const lawful = (what: string, at: Route, react: Twist["react"], requirement = "HTTP-6"): Twist => ({
  what,
  kind: "lawful",
  requirement,
  appliesTo: (route) => route === at,
  react,
});

/** The same message as another server might write it. */
export const inOtherForms = (body: Body): Twist[] =>
  Object.entries({ ...UNKNOWN_FIELDS, ...JSON_FORMS }).map(([what, write]) =>
    lawful(
      `${body.name} with ${what}`,
      body.route,
      rewriting(body, (honest) => write(honest, body.schema)),
    ),
  );

export const inOtherFramings = (route: Route): Twist[] =>
  (["small chunks", "until the end"] as const).map((framing) =>
    lawful(
      `an answer ${framing === "small chunks" ? "in small chunks" : "that ends with its connection"}`,
      route,
      async ({ forward }) => ({ ...(await forward()), framing }),
    ),
  );

/** Only the outermost body can be filled to the byte. */
export const atTheLargest = (body: Body): Twist =>
  lawful(
    `${body.name} of 2 MiB`,
    body.route,
    rewriting(body, (honest) => {
      const padded = (length: number) => Buffer.from(JSON.stringify({ "x-pad": "x".repeat(length), ...honest }));
      return padded(MOST_BODY_BYTES - padded(0).length);
    }),
  );

function listing(what: string, addresses: () => string[], write: (list: object) => Buffer | string = writeJson): Twist {
  const entries = () =>
    addresses().map((address, index) => ({ address, verified: index % 2 === 0, recovery: index % 3 === 0 }));
  return lawful(
    `a list of ${what}`,
    "listAddresses",
    withMessage(() => write({ addresses: entries() })),
    "ADDR-12",
  );
}

const inAscii = (list: object): string => JSON.stringify(list).replace(/[^ -~]/g, escapeUnit);
const unusual = (): string[] => Object.values(legalAddresses()).map((make, index) => make(`n${index}`));

export const LAWFUL_LISTS: readonly Twist[] = [
  listing("addresses with unusual characters", unusual),
  listing("addresses with unusual characters, escaped", unusual, inAscii),
  listing("addresses that only look alike", () =>
    ["e", "\u00e9", "ss", "\u00df", "a.b", "ab", "a+x", "a"].map((name) => `${name}@${SUITE_MAIL_DOMAIN}`),
  ),
  listing(
    "1,000 addresses of 255 bytes, escaped",
    () =>
      Array.from({ length: MOST_ADDRESSES }, (_, index) =>
        filledTo(MOST_BYTES, `n${index}`, index % 2 ? "\u00e9" : "\u{1f600}", `@${SUITE_MAIL_DOMAIN}`),
      ),
    inAscii,
  ),
];
