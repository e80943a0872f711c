import { GRANT_KINDS, type GrantKind } from "../../shared/model/state.js";
import { type Corner, cornerHistory } from "../cases/histories/plan/corners.js";
import { EVENTS, PENDING_EVENTS } from "../cases/histories/plan/events.js";
import { Search } from "../cases/histories/search.js";
import { serverCheck as check, type ServerCheck } from "../driver/server.js";

const hint =
  "Bind each login, handshake, code and staging to a value that is new with each record, and compare it at each use.";

/** One corner of the model under an id of its own, so that the commonest faults have names. */
const named = (id: string, covers: ServerCheck["covers"], corner: Corner, only?: GrantKind): ServerCheck =>
  check(id, { covers, hint: only && hint }, async (server) => {
    if (only === "handshake") server.needSrp();
    const search = new Search(server);
    await search.run([cornerHistory(search, { ...corner, alone: only }, only)]);
    return search.conclude();
  });

const ENDINGS = [
  { folder: "change", ends: "CHANGE-3", spares: "CHANGE-3", event: EVENTS.change },
  { folder: "reset", ends: "RESET-7", spares: "RESET-7", event: EVENTS.reset },
  { folder: "delete", ends: "DELETE-2", spares: "DELETE-1", event: EVENTS["delete and create"] },
];

const replacing = { event: PENDING_EVENTS["replace with the same values"], isPending: true };

export const endingChecks = [
  ...ENDINGS.flatMap(({ folder, ends, event }) =>
    GRANT_KINDS.map((kind) => named(`server/${folder}/ends-${kind}s`, [ends], { event }, kind)),
  ),
  ...ENDINGS.map(({ folder, spares, event }) =>
    named(`server/${folder}/spares-other-accounts`, [spares, "ADDR-7"], { event, bystander: true }),
  ),
  ...(["login", "handshake", "code"] as const).map((kind) =>
    named(`server/create/ends-${kind}s-of-the-replaced`, ["CREATE-5"], replacing, kind),
  ),
];
