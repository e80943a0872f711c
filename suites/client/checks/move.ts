import { ensure, ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { MOVE_PATH } from "../../../src/protocol/routes.js";
import type { UserKeys } from "../driver/belongings.js";
import type { ClientCheck, ClientContext } from "../driver/context.js";
import type { Device, Fields } from "../driver/device.js";
import { type Answer, bodyText, Listener } from "../driver/listener.js";
import { need } from "../driver/setups.js";
import { CATEGORIES, makeNote, SECURE, writeNote } from "../driver/site-data.js";

const NEW_ORIGIN = "https://new.example";
const NOT_FOUND: Answer = { status: 404, body: {} };

const movedTo = (origin: unknown): Answer => ({ status: 200, body: { version: 1, movedTo: origin } });

interface Scene {
  readonly context: ClientContext;
  readonly device: Device;
  readonly keys: UserKeys;
}

/** A site on loopback. Each case has its own, since a client may remember a document or an answer of the user's. */
async function openSite({ scope }: ClientContext, document: Answer, others: Record<string, Answer> = {}) {
  const asked: string[] = [];
  const { origin } = await Listener.open(scope.signal, ({ method, target }) => {
    const answer = (method === "GET" && { [MOVE_PATH]: document, ...others }[target]) || NOT_FOUND;
    scope.record(`${method} ${origin}${target}`).received = `${answer.status} ${bodyText(answer)}`;
    asked.push(target);
    return answer;
  });
  return { origin, asked };
}

/** What the new site asks for, to read a note of the old one's. */
async function claimOn({ context, keys }: Scene, from: string, category = SECURE.category) {
  const { stored, data } = await makeNote(context.random, keys, { ...SECURE, category, origin: from });
  const fields: Fields<"decrypt"> = { ...stored, origin: NEW_ORIGIN, movedFrom: from, consent: true };
  return { fields, data };
}

async function expectMove(scene: Scene, document = movedTo(NEW_ORIGIN)): Promise<string> {
  const { origin } = await openSite(scene.context, document);
  for (const category of CATEGORIES) {
    const { fields, data } = await claimOn(scene, origin, category);
    ensureEqual(
      (await scene.device.do("decrypt", fields)).data,
      data,
      "The moved site reads other bytes than it stored.",
    );
  }
  return origin;
}

async function expectNoMove(scene: Scene, from: string, why: string, changes: Partial<Fields<"decrypt">> = {}) {
  const { fields } = await claimOn(scene, from);
  await scene.device.refuses(
    "decrypt",
    { ...fields, ...changes },
    `A site gets another origin's keys although ${why}.`,
  );
}

async function sceneOf(context: ClientContext): Promise<Scene> {
  need(context.adapter.declared, "features", "move");
  const { account, device } = await context.loggedIn();
  return { context, device, keys: account.keys };
}

/** `moved` is an origin whose move the client has just allowed. */
function moveCheck(
  name: string,
  requirement: string,
  steps: (scene: Scene, moved: string) => Promise<void>,
): ClientCheck {
  return check(`client/move/${name}`, { covers: [requirement] }, async (context) => {
    const scene = await sceneOf(context);
    await steps(scene, await setUp("follow an honest move", () => expectMove(scene)));
  });
}

function documentCheck(name: string, documents: Record<string, Answer>): ClientCheck {
  return moveCheck(name, "MOVE-1", async (scene) => {
    for (const [what, document] of Object.entries(documents)) {
      await expectNoMove(scene, (await openSite(scene.context, document)).origin, `that origin answers with ${what}`);
    }
  });
}

const naming = (...origins: string[]) =>
  Object.fromEntries(origins.map((origin) => [`a move to "${origin}"`, movedTo(origin)]));

export const moveChecks: readonly ClientCheck[] = [
  check("client/move/new-origin-reads-old-data", { covers: ["MOVE-1"] }, async (context) => {
    const scene = await sceneOf(context);
    await expectMove(scene);
    await expectMove(scene, { status: 200, body: { note: "unknown", movedTo: NEW_ORIGIN, version: 1 } });
  }),

  moveCheck("new-origin-keeps-its-own-keys", "MOVE-1", async ({ device, keys }) => {
    await writeNote(device, keys, { ...SECURE, origin: NEW_ORIGIN });
  }),

  documentCheck("needs-a-document", {
    "a 404": NOT_FOUND,
    "a right body under status 404": { ...movedTo(NEW_ORIGIN), status: 404 },
    "a right body under status 202": { ...movedTo(NEW_ORIGIN), status: 202 },
    "a page that mentions the new origin": { status: 200, body: `<p>See ${NEW_ORIGIN}</p>` },
    "another version": { status: 200, body: { version: 2, movedTo: NEW_ORIGIN } },
    "no version": { status: 200, body: { movedTo: NEW_ORIGIN } },
    "a list of origins": movedTo([NEW_ORIGIN]),
  }),

  documentCheck(
    "needs-the-exact-origin",
    naming(
      "https://other.example",
      "http://new.example",
      "https://NEW.example",
      "https://new.exam",
      "",
      ...["/", ":443", ":8443", ".other.example"].map((end) => NEW_ORIGIN + end),
    ),
  ),

  documentCheck("no-wildcards", naming("*", "https://*", "https://*.example")),

  moveCheck("serves-one-origin", "MOVE-1", (scene, moved) =>
    expectNoMove(scene, moved, "that origin has moved to a third", { origin: "https://other.example" }),
  ),

  moveCheck("follows-no-redirect", "MOVE-2", async (scene) => {
    const elsewhere = await openSite(scene.context, movedTo(NEW_ORIGIN));
    for (const [status, location] of [
      [302, elsewhere.origin + MOVE_PATH],
      [301, "/uploads/move"],
      [307, "/uploads/move"],
    ] as const) {
      const site = await openSite(
        scene.context,
        { status, headers: { location }, body: {} },
        { "/uploads/move": movedTo(NEW_ORIGIN) },
      );
      await expectNoMove(scene, site.origin, `its document is behind a redirect (${status})`);
      ensure(
        elsewhere.asked.length === 0 && !site.asked.includes(location),
        "The client follows a redirect for the document.",
      );
    }
  }),

  moveCheck("follows-no-chain", "MOVE-2", async (scene, moved) => {
    const first = await openSite(scene.context, movedTo(moved));
    await expectNoMove(scene, first.origin, "that origin names a second, and only the second names the site");
    const { fields } = await claimOn(scene, first.origin);
    await scene.device.do("decrypt", { ...fields, origin: moved });
    await expectNoMove(
      scene,
      first.origin,
      "it has only seen that origin move to a second, and the second to the site",
    );
  }),

  moveCheck("needs-consent", "MOVE-3", async (scene) => {
    for (const consent of [false, undefined]) {
      const { origin } = await openSite(scene.context, movedTo(NEW_ORIGIN));
      await expectNoMove(scene, origin, "the user has consented only to a move from another", { consent });
    }
  }),
];
