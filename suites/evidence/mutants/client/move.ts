import type { Sites } from "../../../../src/client/site.js";
import { parseJson } from "../../../../src/crypto/bytes.js";
import type { Origin } from "../../../../src/crypto/origin.js";
import { MOVE_PATH } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { type Alter, onRefusal, onTransport, refuse, withOps } from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";
import { plainFetch } from "./transport.js";

const namedBy = async (sites: Sites, from: string): Promise<string> =>
  String(Object(parseJson((await sites.transport(from + MOVE_PATH)).body)).movedTo);

/** A second reason to allow a move, for when the right one does not hold. */
const alsoAllowing =
  (allows: (named: string, to: Origin, sites: Sites) => boolean | Promise<boolean>): Alter =>
  ({ sites }) =>
    wrapPart(
      sites,
      "requireMove",
      (requireMove) => (from, to) =>
        requireMove(from, to).catch(
          onRefusal(async () => void ((await allows(await namedBy(sites, from), to, sites)) || refuse("No move"))),
        ),
    );

export const moveMutants: readonly Mutant[] = [
  mutant(
    "move/ignores-the-status",
    "MOVE-1",
    "It reads the document from an answer of any status.",
    alsoAllowing((named, to) => named === to),
  ),
  mutant(
    "move/matches-a-prefix",
    "MOVE-1",
    "It takes a `movedTo` that starts with the site's origin.",
    alsoAllowing((named, to) => named !== to && named.startsWith(to)),
  ),
  mutant(
    "move/takes-a-wildcard",
    "MOVE-1",
    "It reads `*` as CORS does.",
    alsoAllowing((named) => named === "*"),
  ),
  mutant(
    "move/remembers-only-the-old-origin",
    "MOVE-1",
    "Once an origin has moved, any site may claim it.",
    ({ sites }) => {
      const moved = new Set<string>();
      wrapPart(sites, "requireMove", (requireMove) => async (from, to) => {
        if (!moved.has(from)) await requireMove(from, to);
        moved.add(from);
      });
    },
  ),
  mutant(
    "move/secure-data-only",
    "MOVE-1",
    "It hands over only the old origin's SDK.",
    withOps((ops) => ({
      decrypt: (request) => ops.decrypt(request.category === "secure" ? request : { ...request, movedFrom: undefined }),
    })),
  ),
  mutant(
    "move/becomes-an-alias",
    "MOVE-1",
    "After a move, the new origin goes on with the old one's keys.",
    ({ sites }) => {
      const aliases = new Map<Origin, Origin>();
      wrapPart(sites, "requireConsent", (requireConsent) => async (from, visit) => {
        await requireConsent(from, visit);
        aliases.set(visit.origin, from);
      });
      wrapPart(
        sites,
        "domainKey",
        (domainKey) => (visit, category) =>
          domainKey({ ...visit, origin: aliases.get(visit.origin) ?? visit.origin }, category),
      );
    },
  ),
  mutant("move/follows-redirects", "MOVE-2", "It fetches the document with its HTTP library's defaults.", ({ sites }) =>
    onTransport(sites, () => plainFetch()),
  ),
  mutant(
    "move/follows-a-chain",
    "MOVE-2",
    "It asks the origin that the document names, too.",
    alsoAllowing(
      async (named, to, sites) => named.startsWith("http://127.0.0.1:") && (await namedBy(sites, named)) === to,
    ),
  ),
  mutant("move/never-asks", "MOVE-3", "The document is enough for it.", ({ sites }) => {
    sites.requireConsent = async () => {};
  }),
  mutant("move/asks-once-for-a-site", "MOVE-3", "One consent serves for all of a site's claims.", ({ sites }) => {
    const trusted = new Set<Origin>();
    wrapPart(sites, "requireConsent", (requireConsent) => async (from, visit) => {
      if (!trusted.has(visit.origin)) await requireConsent(from, visit);
      trusted.add(visit.origin);
    });
  }),
];
