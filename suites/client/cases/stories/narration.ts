import { MOVE_PATH, ROUTES } from "../../../../src/protocol/routes.js";
import type { Heard, Route } from "../expected/ops.js";
import type { Deed, Happening, Taken } from "./steps.js";

const MOST_STEPS = 30;
const MOST_EXCHANGES = 8;

const pathOf = (route: Route): string => (route === "move" ? MOVE_PATH : ROUTES[route].path);

function happening({ event, account, password, kdf }: Happening): string {
  if (event === "logout") return `the server ends the logins of ${account}`;
  const deed = { change: "changes", reset: "resets", renew: "deletes and creates" }[event];
  return `another device ${deed} ${account}, with ${password ? `password ${password}` : "the same password"}${kdf ? ` and the KDF ${kdf}` : ""}`;
}

function deed({
  op,
  onSecondDevice,
  account,
  password,
  address,
  recovery,
  category,
  site,
  move,
  rereads,
  isSpoiled,
  badField,
}: Deed): string {
  const details = [
    account && `account ${account}`,
    password && `password ${password}`,
    address && `address "${address}"`,
    recovery && "for recovery",
    category,
    site && `site ${site}`,
    move && `moved from old origin ${move.from}, ${move.consent ? "with" : "without"} consent`,
    move?.nowNames && `which now names site ${move.nowNames}`,
    rereads && `the data of decrypt ${rereads}`,
    isSpoiled && `bad ${badField ?? "input"}`,
    onSecondDevice && "on a second device",
  ].filter(Boolean);
  return details.length > 0 ? `${op} (${details.join(", ")})` : op;
}

const answerIn = (heard: Heard): string => (heard.kind === "refusal" ? `${heard.status} ${heard.code}` : "a success");

function lines({ step, exchanges, outcome, turnsPlayed }: Taken, index: number): string[] {
  if ("event" in step) return [`${index + 1}. ${happening(step)}`];
  const isEventful = turnsPlayed > 0 || exchanges.some(({ heard }) => heard.kind !== "success");
  const told = isEventful
    ? exchanges.map(({ route, met, heard }) => `${pathOf(route)} gets ${met ?? answerIn(heard)}`)
    : [];
  if (told.length > MOST_EXCHANGES) told.splice(2, told.length - MOST_EXCHANGES + 1, "…");
  const meetsImpostor = step.meets?.slice(0, turnsPlayed).some(({ twist }) => !twist.react);
  if (meetsImpostor) told.push("an impostor takes each new connection");
  return [`${index + 1}. ${deed(step)}${outcome ? ` → ${outcome}` : ""}`, ...told.map((line) => `     ${line}`)];
}

export function narrate(taken: readonly Taken[]): string {
  const all = taken.map(lines);
  return [...(all.length > MOST_STEPS ? ["…"] : []), ...all.slice(-MOST_STEPS).flat()].join("\n");
}
