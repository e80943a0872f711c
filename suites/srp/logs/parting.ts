import { toHex, toInteger, utf8 } from "../../../src/crypto/bytes.js";
import { describeStep, describeValue, differences, differingSteps } from "../model/dialects/describe.js";
import { type Rules, widthsOfVerifier } from "../model/dialects/dialect.js";
import { RFC_5054 } from "../model/dialects/known-libraries.js";
import { sameNumber } from "../model/dialects/search.js";
import { describeGroup, element, power, sameGroup } from "../model/formulas/groups.js";
import { STEPS, type Step } from "../model/formulas/terms.js";
import { isSigned, type Slot, settledWidth, stepOf, valueIn } from "../model/formulas/widths.js";
import { missingFor } from "./advice.js";
import type { Explanation } from "./explain-log.js";
import { COMPUTED, type Computed } from "./settings.js";

/** The first value that two parties do not share. */
export interface Parting {
  readonly value: string;
  readonly why: string;
  /** Absent unless the logs show the cause. */
  readonly change?: string;
  /** Each cause that the logs leave open. */
  readonly suspects?: readonly string[];
  readonly logNext?: string;
}

type Pair = readonly [Explanation, Explanation];

const nameOf = ({ log }: Explanation, [one, other]: Pair): string =>
  log.side && one.log.side !== other.log.side ? `the ${log.side}` : log.title;
const capital = (text: string): string => text.replace(/^the/, "The");
const asStep = (name: string): Step | undefined => STEPS.find((step) => step === name);

/** What a party has of a value. One that has x has v too. */
function heldBy({ inputs: { values }, group }: Explanation, name: Computed | "s"): Uint8Array | undefined {
  if (name !== "v" || !values.x || !group) return values[name];
  return values.v ?? element(group, power(group, group.g, toInteger(values.x)));
}

/** How one of two values came from the other on the wire, if in a usual way. */
function mangling(sent: Uint8Array, got: Uint8Array): [why: string, change: string] | undefined {
  const [from, to] = [toHex(sent).replace(/^0+/, ""), toHex(got).replace(/^0+/, "")];
  const asText = [toHex(sent), from].flatMap((hex) => [hex, hex.toUpperCase()]);
  if (sameNumber(sent.toReversed(), got)) return ["with its bytes in reverse", "Send and read it in one byte order"];
  if ([...asText, Buffer.from(sent).toString("base64")].some((text) => sameNumber(utf8(text), got))) {
    return ["as the text that encodes it", "Decode it before use"];
  }
  if (from.length % 2 === 1 && (to === from.slice(0, -1) || to.replace(/0+$/, "") === from.replace(/0+$/, ""))) {
    return ["shifted by one hex digit", "Write its hex with an even number of digits"];
  }
  if (to.length >= 8 && to.length < from.length && (from.startsWith(to) || from.endsWith(to))) {
    return ["cut short", "Make room for all of it where it is sent or stored"];
  }
  if (to.replace(/(00)+$/, "") === from) return ["with zeros behind it", "Pad it on the left"];
  return sameNumber(utf8(Buffer.from(sent).toString()), got)
    ? ["decoded as UTF-8", "Send it as hex or base64"]
    : undefined;
}

function onTheWire(name: "s" | "v" | "A" | "B", pair: Pair): Parting | undefined {
  for (const [from, to] of [pair, pair.toReversed() as [Explanation, Explanation]]) {
    const found = mangling(heldBy(from, name) ?? new Uint8Array(), heldBy(to, name) ?? new Uint8Array());
    if (found)
      return {
        value: name,
        why: `${capital(nameOf(to, pair))} has the ${name} of ${nameOf(from, pair)} ${found[0]}.`,
        change: `${found[1]}.`,
      };
  }
  return undefined;
}

/** The party that is to change, and the one that it is to follow: RFC 5054's, if one of them has that. */
function changing(step: Step, pair: Pair): Pair {
  const departs = ({ dialect }: Explanation) => {
    const { formulas, widths } = differences(dialect, RFC_5054);
    return 2 * +formulas.includes(step) + +widths.some((slot) => stepOf(slot) === step);
  };
  // Stored verifiers cannot follow a new x.
  const [one, other] = pair.toSorted((a, b) => +(b.log.side === "client") - +(a.log.side === "client")) as [
    Explanation,
    Explanation,
  ];
  return step !== "x" && departs(other) > departs(one) ? [other, one] : [one, other];
}

function writing({ widths }: Rules, slot: Slot): string {
  if (widths[slot]?.every(isSigned)) return "with a sign byte";
  return (
    { PAD: "at full width", MIN: "without its leading zero bytes", TRIM: "without its leading zero digits" }[
      settledWidth(widths[slot]) as string
    ] ?? "without a sign byte"
  );
}

function inFormula(step: Step, pair: Pair): Parting | undefined {
  const [odd, usual] = changing(step, pair);
  const [oddName, usualName] = [nameOf(odd, pair), nameOf(usual, pair)];
  const [its, theirs] = [describeStep(odd.dialect, step), describeStep(usual.dialect, step)];
  if (!its || !theirs) return undefined;
  const { formulas, widths } = differences(odd.dialect, usual.dialect);
  const slots = widths.filter((slot) => stepOf(slot) === step);
  const both = `${capital(oddName)} computes ${step} = ${its}, and ${usualName} ${theirs}.`;
  if (odd.dialect.hash !== usual.dialect.hash && odd.isHashKnown && usual.isHashKnown) {
    const why = `${capital(oddName)} hashes with ${odd.dialect.hash}, and ${usualName} with ${usual.dialect.hash}.`;
    return {
      value: step,
      why: formulas.includes(step) ? `${why} ${both}` : why,
      change: `Set ${oddName} to ${usual.dialect.hash}.`,
    };
  }
  if (formulas.includes(step))
    return { value: step, why: both, change: `Have ${oddName} compute ${step} = ${theirs.replaceAll("?", "")}.` };
  if (slots.length === 0) return undefined;
  const ways = (party: Explanation) =>
    slots.map((slot) => `${describeValue(valueIn(slot))} ${writing(party.dialect, slot)}`).join(" and ");
  const why = `${both} So ${oddName} hashes ${ways(odd)}, which fails only some logins.`;
  return { value: step, why, change: `Have ${oddName} hash ${ways(usual)} in ${step}.` };
}

/** Passwords that look the same in a log or on a screen. */
const SLIPS: [(password: string) => string, string][] = [
  [(P) => `${P}\n`, "with a line end after it"],
  [(P) => P.trim(), "without the white space around it"],
  [(P) => P.normalize("NFC"), "in Unicode's NFC"],
  [(P) => P.normalize("NFD"), "in Unicode's NFD"],
];

function inVerifier(pair: Pair): Parting {
  const [client, server] = pair[0].inputs.values.x ? pair : [pair[1], pair[0]];
  const { dialect, inputs } = client;
  const v = toInteger(heldBy(server, "v") ?? new Uint8Array());
  const gives = (P: string) => widthsOfVerifier(dialect, { ...inputs, P, values: { s: inputs.values.s }, v });
  const why = `The verifier of ${nameOf(server, pair)} is not g^x for the x of ${nameOf(client, pair)}.`;
  const { P } = inputs;
  const slip = P !== undefined && SLIPS.find(([change]) => change(P) !== P && gives(change(P)));
  if (slip)
    return {
      value: "v",
      why: `${why} It was made from the password ${slip[1]}.`,
      change: "Prepare the password in one way at registration and at login.",
    };
  const suspects = [
    "a wrong password",
    "another name or salt at registration",
    "another formula for x at registration",
  ];
  return { value: "v", why, suspects, logNext: "I, P, s and x at registration" };
}

/** What each value rests on, as far as two parties can differ in it. */
const RESTS_ON: Partial<Record<Computed, readonly Computed[]>> = {
  S: ["k", "v", "u"],
  K: ["S"],
  M1: ["K"],
  M2: ["K", "M1"],
};

const isShared = (name: Computed, [one, other]: Pair): boolean => sameNumber(heldBy(one, name), heldBy(other, name));

/** The earlier values that could already differ, since not both logs have them. */
function unseenBefore(name: Computed, pair: Pair): Computed[] {
  const open = (RESTS_ON[name] ?? []).filter((each) => !isShared(each, pair));
  return [...new Set(open.flatMap((each) => [...unseenBefore(each, pair), each]))];
}

function undecided(name: Computed, pair: Pair): Parting {
  const step = asStep(name);
  const account = (party: Explanation): string => {
    const formula = step && describeStep(party.dialect, step);
    const { status, mistake, defiesOther } = party.results[name] ?? {};
    const whose = `That of ${nameOf(party, pair)}`;
    if (status === "explained" || status === "inferred")
      return `${whose} ${formula ? `is ${formula}` : "follows from its inputs"}.`;
    if (status === "unexplained")
      return `${whose} follows from its inputs by no formula that is known${mistake ? `: ${mistake}` : ""}.`;
    return `${whose} ${defiesOther ? "does not follow from the other's values, and " : ""}cannot be checked from its own log.`;
  };
  const why = pair.map(account).join(" ");
  const mistake = pair.map(({ results }) => results[name]?.mistake).find(Boolean);
  if (mistake)
    return { value: name, why, change: `${mistake.replace(/.*: (.)/, (_all, first: string) => first.toUpperCase())}.` };
  const unseen = unseenBefore(name, pair);
  const words: Partial<Record<Computed, string>> = { v: "x or the verifier, as from a wrong password" };
  const suspects = [
    ...unseen.map((each) => words[each] ?? each),
    step ? `the formula for ${name}` : `the arithmetic of ${name}`,
  ];
  const wanted = pair.map((party) => {
    const lacking = unseen
      .filter((each) => !heldBy(party, each))
      .map((each) => (each === "v" && party.log.side === "client" ? "x" : each));
    const values =
      lacking.length > 0 || party.results[name]?.status === "explained" ? lacking : missingFor(name, party);
    return values.length > 0 && `${values.join(", ")} at ${nameOf(party, pair)}`;
  });
  return { value: name, why, suspects, logNext: wanted.filter(Boolean).join("; ") || undefined };
}

function inInputs(pair: Pair): Parting | undefined {
  const [one, other] = pair;
  const [oneName, otherName] = [capital(nameOf(one, pair)), nameOf(other, pair)];
  const differs = (name: "A" | "B") =>
    heldBy(one, name) && heldBy(other, name) && !isShared(name, pair) && !onTheWire(name, pair);
  if (one.group && other.group && !sameGroup(one.group, other.group)) {
    const why = `${oneName} has ${describeGroup(one.group)}, and ${otherName} ${describeGroup(other.group)}.`;
    return {
      value: one.group.N === other.group.N ? "g" : "N",
      why,
      change: "Give both the group in which the verifier was made.",
    };
  }
  if (differs("A") && differs("B"))
    return {
      value: "A",
      why: "A and B both differ, so these are logs of two logins.",
      logNext: "both sides of one login",
    };
  for (const name of ["I", "P"] as const) {
    const [ours, theirs] = [one.inputs[name], other.inputs[name]];
    if (ours === undefined || theirs === undefined || ours === theirs) continue;
    const why =
      name === "I"
        ? `${oneName} has the name ${JSON.stringify(ours)}, and ${otherName} ${JSON.stringify(theirs)}.`
        : "The passwords differ.";
    return { value: name, why, change: "Use one spelling on both sides, and at registration." };
  }
  return undefined;
}

export function firstParting(pair: Pair): Parting | undefined {
  const name = (["s", ...COMPUTED] as const).find((each) => {
    const [one, other] = pair.map((party) => heldBy(party, each));
    return one && other && !sameNumber(one, other);
  });
  const ofInputs = inInputs(pair);
  // A name that differs does no harm if the proofs agree.
  if (ofInputs && (name || !isShared("M1", pair))) return ofInputs;
  if (!name) return undefined;
  if (name === "s" || name === "A" || name === "B") {
    const suspects = ["a value of another login, as when each request starts a new one", "a change on the way"];
    return (
      onTheWire(name, pair) ?? {
        value: name,
        why: `They do not have the same ${name}.`,
        suspects,
        logNext: `${name} as it is sent and as it is read`,
      }
    );
  }
  if (name === "v") return onTheWire(name, pair) ?? inVerifier(pair);
  const step = asStep(name);
  return (step && inFormula(step, pair)) ?? undecided(name, pair);
}

/** The steps after the first parting whose formulas would part the two again. */
export const laterDifferences = ([one, other]: Pair, first: string): Step[] =>
  differingSteps(one.dialect, other.dialect).filter((step) => step !== first);

export const sharedValues = (pair: Pair): Computed[] => COMPUTED.filter((name) => isShared(name, pair));
