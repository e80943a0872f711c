import { property } from "../cases/property.js";
import { change, ciphertexts, create, inUse, reset } from "../cases/stories.js";
import { step } from "../model/steps.js";

const dictionary = step("dictionary");
const openLogin = step("openLogin");
const wholeWire = step("wholeWire");
const STRETCH_HINT = "Derive every key of the record from C, by the formulas of spec/stretching.md.";

/** Offline guessing. In each history the dictionary is run through every oracle that the attacker might have. */
export const GUESSING = [
  property("attack/oracle/verifier-confirms-a-guess", {
    covers: ["ACCESS-18"],
    hint: STRETCH_HINT,
    stories: [
      [create, wholeWire],
      [create, change, step("dump")],
    ],
    reaches: ["verifierOracle"],
  }),
  property("attack/oracle/hmac-confirms-a-guess", {
    covers: ["ACCESS-18"],
    hint: STRETCH_HINT,
    wrap: "hmac",
    stories: [[create, openLogin]],
    reaches: ["hmacOracle"],
    misses: ["verifierOracle", "siteOracle"],
  }),
  property("attack/oracle/wsuk-with-site-material-confirms-a-guess", {
    covers: ["ACCESS-18"],
    hint: STRETCH_HINT,
    stories: [
      [create, step("storeSecure"), openLogin, ciphertexts],
      [create, openLogin, step("siteKeys")],
    ],
    reaches: ["siteOracle"],
  }),
  property("attack/oracle/bare-wrap-removes-the-hmac-alone", {
    covers: ["ACCESS-18"],
    hint: "A client that is configured for the bare wrap sends no HMAC.",
    holder: "the wire with setup, bare wrap",
    wrap: "bare",
    stories: [[...inUse, wholeWire, ciphertexts]],
    reaches: ["verifierOracle", "siteOracle"],
    misses: ["hmacOracle"],
  }),
  property("attack/oracle/right-guess-opens-secure-data", {
    covers: ["ACCESS-18"],
    hint: STRETCH_HINT,
    holder: "a dump, and a weak password",
    stories: [[...inUse, step("dump"), dictionary]],
    reaches: ["login", "SUK", "secureData"],
  }),
  property("attack/oracle/each-guess-needs-the-full-stretch", {
    covers: ["ACCESS-19"],
    onAnySystem: true,
    hint: "Stretch with the account ID, at the cost of the KDF that the record names, and send nothing but the record.",
    stories: [[create, wholeWire, dictionary]],
    atFullCost: true,
    reaches: ["verifierOracle"],
    misses: ["cheapOracle"],
  }),
  property("attack/oracle/wire-after-setup-confirms-no-guess", {
    covers: ["ACCESS-15"],
    hint: "Under SRP, a client sends A, M1 and sealed frames, and nothing else that comes from the password.",
    method: "srp",
    stories: [[create, change, ...reset, step("wireAfterSetup"), dictionary]],
    misses: ["verifierOracle", "hmacOracle", "otherOracle", "cheapOracle"],
  }),
  property("attack/oracle/site-material-confirms-no-guess", {
    covers: ["ACCESS-16"],
    hint: "SUK and RUK are random: neither comes from the password.",
    stories: [[...inUse, step("pair"), step("siteKeys"), dictionary]],
    misses: ["siteOracle", "otherOracle", "cheapOracle"],
  }),
];
