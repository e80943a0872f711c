import { isDeepStrictEqual } from "node:util";
import type { Finding } from "../../../src/harness/checks/findings.js";
import { CLIENT, SERVER, type SideName } from "../driver/sides.js";
import { compatibility } from "../model/dialects/compatibility.js";
import { describeStep, describeValue, differences, legendFor, reportedWidths } from "../model/dialects/describe.js";
import type { Dialect } from "../model/dialects/dialect.js";
import { KNOWN_LIBRARIES, RFC_5054 } from "../model/dialects/known-libraries.js";
import { describeGroup, isOfRfc5054 } from "../model/formulas/groups.js";
import { type Formulas, pinnedTo, STEPS, type Step, usesH } from "../model/formulas/terms.js";
import { settledWidth, stepOf, valueIn } from "../model/formulas/widths.js";
import type { SideResult, Study } from "./study.js";

interface Subject extends SideResult {
  readonly sides: readonly SideName[];
}

const NOT_DETERMINED = "not determined";

/** A server has no x, and takes that of `register`. */
function serverSubject(study: Study): Subject {
  const server: Subject = { sides: ["server"], ...study.resultFor(SERVER) };
  const { dialect } = server;
  const verifier = study.verifierDialect;
  if (!dialect || !verifier?.formulas.x) return server;
  const hash = Object.keys(dialect.formulas).length > 0 ? dialect.hash : verifier.hash;
  const x = hash === verifier.hash ? verifier.formulas.x : pinnedTo(verifier.hash, verifier.formulas.x);
  const ofX = Object.entries(verifier.widths).filter(([slot]) => slot.startsWith("x."));
  const widths = { ...dialect.widths, ...Object.fromEntries(ofX) };
  return { ...server, dialect: { ...dialect, hash, formulas: { ...dialect.formulas, x }, widths } };
}

/** One subject for both sides if nothing tells them apart. A width counts as settled only if it is so on each. */
function subjects(study: Study): Subject[] {
  const client: Subject = { sides: ["client"], ...study.resultFor(CLIENT) };
  const server = serverSubject(study);
  const shown = ({ dialect, gaps }: Subject) => [
    dialect && [dialect.group, dialect.hash, ...STEPS.map((step) => step === "x" || describeStep(dialect, step))],
    gaps?.map(({ value }) => value).filter((value) => value !== "x"),
  ];
  if (client.dialect && isDeepStrictEqual(shown(client), shown(server)))
    return [
      {
        ...client,
        sides: ["client", "server"],
        shortProofs: [...(server.shortProofs ?? []), ...(client.shortProofs ?? [])],
      },
    ];
  return [client, server].filter(({ dialect, failure }) => dialect || failure);
}

function againstRfc(dialect: Dialect, step: Step): string {
  const { formulas, widths, signs, open } = differences(dialect, RFC_5054);
  const signed = signs.filter((slot) => stepOf(slot) === step).map(valueIn);
  const dropped = widths.filter((slot) => stepOf(slot) === step).map(valueIn);
  if (open.includes(step)) return "";
  if (formulas.includes(step)) return `differs from ${describeStep(RFC_5054, step)}`;
  if (dropped.some((value) => settledWidth(dialect.widths[`${step}.${value}`]) === "SENT"))
    return "follows the width on the wire";
  if (signed.length > 0) return `gives a sign byte to ${signed.map(describeValue).join(", ")}`;
  if (dropped.length > 0) return `drops the leading zeros of ${dropped.map(describeValue).join(", ")}`;
  return open.some((place) => stepOf(place) === step) ? "same, but for what is not determined" : "same";
}

/** The formulas of the command line that did not turn out to be the library's. */
function unfitting(dialect: Dialect, tried: Formulas): Step[] {
  const { formulas, open } = differences(dialect, { formulas: tried, widths: {} });
  return STEPS.filter((step) => tried[step] && (formulas.includes(step) || open.includes(step)));
}

function dialectFinding(
  { sides, dialect, failure, gaps = [], isGroupKnown, shortProofs = [] }: Subject,
  tried: Formulas,
): Finding {
  const rows = dialect
    ? STEPS.map((step) => [step, describeStep(dialect, step) ?? NOT_DETERMINED, againstRfc(dialect, step)])
    : [];
  const found = dialect && differences(dialect, RFC_5054);
  const group = isGroupKnown ? dialect?.group : undefined;
  const hash = Object.values(dialect?.formulas ?? {}).some(usesH) ? dialect?.hash : undefined;
  const setting = `${group ? describeGroup(group) : "a group that was not determined"}${hash ? `, with H = ${hash}` : ""}.`;
  const misfits = dialect ? unfitting(dialect, tried) : [];
  const lines = [
    failure && `The dialect is not known. ${failure.message.split("\n")[0]}`,
    gaps.length > 0 &&
      `The dialect is known in part: the suite cannot explain ${gaps.map(({ value }) => value).join(", ")}.`,
    dialect && setting.replace(/^./, (letter) => letter.toUpperCase()),
    dialect && "RFC 5054 has no K, M1 or M2, so those are set against the method srp-rfc5054.",
    shortProofs.length > 0 &&
      `It takes ${shortProofs.join(" and ")} only without leading zeros, as the library itself sends that.`,
    misfits.length > 0 && `No login bore out the --formula for ${misfits.join(", ")}.`,
    legendFor(rows.map(([, formula = ""]) => formula)),
  ];
  return {
    id: sides.length > 1 ? "srp/dialect" : `srp/dialect/${sides[0]}`,
    title: `The dialect of the ${sides.join(" and the ")}`,
    lines: lines.filter((line): line is string => Boolean(line)),
    ...(dialect && { table: { header: ["value", "formula", "against RFC 5054"], rows } }),
    data: {
      sides,
      known: !failure && gaps.length === 0,
      unexplained: gaps[0]?.value ?? null,
      suspects: [...new Set(gaps.flatMap(({ suspects }) => suspects))],
      group: group?.bits ?? null,
      N: group?.N.toString(16) ?? null,
      g: group?.g.toString(16) ?? null,
      hash: hash ?? null,
      formulas: Object.fromEntries(STEPS.map((step) => [step, (dialect && describeStep(dialect, step)) ?? null])),
      widths: dialect ? reportedWidths(dialect) : {},
      shortProofs,
      differsFromRfc5054: found
        ? [...(group && !isOfRfc5054(group) ? ["group"] : []), ...found.formulas, ...found.widths]
        : null,
    },
  };
}

function talkFinding({ sides, dialect, gaps = [], shortProofs }: Subject): Finding[] {
  // A login does not depend on how x came about.
  if (!dialect || gaps.some(({ value }) => value !== "x")) return [];
  const libraries = KNOWN_LIBRARIES.map((known) => compatibility(dialect, known, shortProofs));
  const rows = libraries.map(({ library, talks, notes }) => [library, talks, notes.join("; ")]);
  return [
    {
      id: sides.length > 1 ? "srp/talks-to" : `srp/talks-to/${sides[0]}`,
      title: `Known libraries that ${sides.length > 1 ? "it" : `the ${sides[0]}`} can talk to`,
      lines: [
        "With the same group and hash, the verifier made by the client's library, and every value sent at full width.",
      ],
      table: { header: ["library", "logs in", "notes"], rows },
      data: { sides, libraries },
    },
  ];
}

export const findingsOf = (study: Study): Finding[] =>
  subjects(study).flatMap((subject) => [dialectFinding(subject, study.told.tried), ...talkFinding(subject)]);
