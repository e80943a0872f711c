import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { ages, agesAcrossRestarts } from "../cases/histories/plan/ages.js";
import { byChance } from "../cases/histories/plan/chance.js";
import { corners } from "../cases/histories/plan/corners.js";
import { crashes } from "../cases/histories/plan/crashes.js";
import { crowds, fullAccount } from "../cases/histories/plan/crowds.js";
import { races, rehearsals } from "../cases/histories/plan/races.js";
import { transitions } from "../cases/histories/plan/transitions.js";
import { Search } from "../cases/histories/search.js";
import { type History, RESTART } from "../cases/histories/steps.js";
import { issuerKey } from "../cases/values/certificate.js";
import { serverCheck as check, type Server } from "../driver/server.js";

const RANDOM_HISTORIES = 8;

/** They run alone, since each has as many requests under way as the whole suite may. */
const alone = { exclusive: true, searches: true } as const;

/** Runs each list of histories after the one before. */
async function searchAll(server: Server, plan: (search: Search) => History[][]): Promise<string> {
  const search = new Search(server, { isAlone: true });
  for (const histories of plan(search)) await search.run(histories);
  return search.conclude();
}

const ENDINGS = ["CHANGE-3", "RESET-7", "DELETE-2", "CREATE-5", "ADDR-10", "LOGIN-2"] as const;

export const historyChecks = [
  check("server/model/corners", { covers: [...ENDINGS, "ERR-2", "RESET-3", "ADDR-7", "CHAN-4"], ...alone }, (server) =>
    searchAll(server, (search) => [corners(search)]),
  ),

  check(
    "server/model/address-transitions",
    { covers: ["ADDR-8", "ADDR-2", "ADDR-3", "ADDR-5", "ADDR-6", "ADDR-10", "RESET-2"], ...alone },
    (server) => searchAll(server, (search) => [transitions(search)]),
  ),

  check("server/model/crowds", { covers: ["LOGIN-1", "SRP-11", "RESET-8", "ADDR-4"], ...alone }, (server) =>
    searchAll(server, (search) => [crowds(search)]),
  ),

  check("server/model/random-histories", { covers: ["ADDR-8", "ADDR-6", "CRED-3", ...ENDINGS], ...alone }, (server) =>
    searchAll(server, (search) => [byChance(search, RANDOM_HISTORIES * server.depth)]),
  ),

  check(
    "server/model/races",
    { covers: ["CHANGE-5", "RESET-7", "CHANGE-3", "CREATE-4", "ADDR-4", "ADDR-9", "ADDR-10", "RACE-1"], ...alone },
    (server) => {
      server.slowMail();
      return searchAll(server, (search) => [rehearsals(search), races(search)]);
    },
  ),

  check("server/model/restarts", { covers: ["STORE-3", "STORE-4"], ...alone }, async (server) => {
    server.needHook("restart");
    const random = (search: Search) => byChance(search, (RANDOM_HISTORIES / 2) * server.depth, [RESTART, RESTART]);
    return searchAll(server, (search) => [
      [
        ...random(search),
        ...corners(search, "after"),
        ...corners(search, "throughout"),
        ...transitions(search, { restarts: true }),
        ...fullAccount(search, ({ script }) => script.happen(RESTART)),
      ],
    ]);
  }),

  check(
    "server/model/kills",
    {
      covers: ["STORE-5"],
      hint: "Make each request's writes one transaction, and commit it before answering.",
      ...alone,
    },
    async (server) => {
      server.needHook("kill");
      server.slowMail();
      const before = await setUp("fetch the issuer's key", () => issuerKey(server));
      const note = await searchAll(server, (search) => [rehearsals(search), ...crashes(search)]);
      ensure((await issuerKey(server)).n === before.n, "The issuer has another key after a kill.");
      return note;
    },
  ),
];

/** These leave the server's clock ahead. */
export const ageChecks = [
  check("server/model/ages", { covers: ["CODE-3", "LOGIN-3", "SRP-10"], ...alone }, async (server) => {
    server.needHook("advanceClock");
    return searchAll(server, (search) => [ages(search)]);
  }),

  check("server/model/ages-across-restarts", { covers: ["CODE-3"], ...alone }, async (server) => {
    for (const hook of ["restart", "advanceClock"] as const) server.needHook(hook);
    return searchAll(server, (search) => [agesAcrossRestarts(search)]);
  }),
];
