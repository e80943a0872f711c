import { ensure, ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import { ROUTES, type RouteName } from "../../../src/protocol/routes.js";
import { escapeUnit, writeJson } from "../../shared/rules/json-text.js";
import { adding, type Writer } from "../../shared/rules/lawful-bodies.js";
import { attemptKeys, type ClientCheck, type ClientContext, newClaim } from "../driver/context.js";
import { changePassword, reset } from "../driver/life.js";
import { type Answer, bodyText } from "../driver/listener.js";
import { inCase } from "../driver/setups.js";
import { edited, type Trick, type Tricks, withFields } from "../driver/tricks.js";

const onEveryRoute = (trick: Trick): Tricks => Object.fromEntries(Object.keys(ROUTES).map((route) => [route, trick]));

// The plainest of the lawful forms. `client/answer/reads-every-lawful-form` has the rest.
const withUnknownFields = adding(() => ({ "x-before": { list: [1.5, null, "\u00e9"] }, later: true }));
const escapeFirst = (text: string): string => JSON.stringify(text).replace(/(?<=^")\w/, escapeUnit);
const inAnotherStyle: Writer = (message) =>
  writeJson(message, { space: " \t\r\n", reversesKeys: true, quote: escapeFirst });

/** Each honest answer written anew, inside the seal and outside it. */
const writtenBy = (write: Writer, headers?: Answer["headers"]): Tricks =>
  onEveryRoute(async (call) => {
    const honest = await call.forward();
    const schema = call.route && honest.status === 200 ? ROUTES[call.route].response : "Problem";
    const { status, body } = await call.answer(honest.status, write((await call.messageIn(honest)) as object, schema));
    return { status, headers, body: body instanceof Uint8Array ? body : write(body as object, "SealedResponse") };
  });

/** Requires that the client understands the answers of a login, a list, a change and a reset. */
function expectUnderstood(context: ClientContext, tricks: Tricks): Promise<void> {
  return context.eachMethod(async (context) => {
    const { account } = await context.loggedIn();
    await context.server.during(tricks, async () => {
      const device = await context.expectOpens(account);
      const listed = (await device.do("listAddresses", {})).addresses.map(({ address }) => address);
      ensureEqual(listed, [account.address], "The client misreads the list of addresses.");
      await changePassword(context, device, account.claim);
      await reset(context, device, account.claim.accountId, account.address);
    });
  });
}

/** Spoils one field of a login's answers at a time. */
function spoiledFieldCheck(name: string, what: string, spoil: (hex: string) => unknown): ClientCheck {
  const hint = "Check each answer against its schema. Do not pad, coerce or fill in anything.";
  return check(`client/http/${name}`, { covers: ["HTTP-7"], hint }, (context) =>
    context.eachMethod(async (context) => {
      const { account } = await context.loggedIn();
      const ofLogin =
        context.setup.method === "token" ? { tokenFinish: ["K"] } : { srpStart: ["s", "B"], srpFinish: ["M2"] };
      for (const [route, fields] of Object.entries({ ...ofLogin, keys: ["WSUK", "RUK"] }) as [RouteName, string[]][]) {
        for (const field of fields) {
          const spoilField = (message: object) => ({ ...message, [field]: spoil(Reflect.get(message, field)) });
          const device = await context.newDevice();
          const message = `The client takes an answer of ${ROUTES[route].path} whose ${field} is ${what}.`;
          await context.expectRefusal(edited(route, spoilField), () => attemptKeys(device, account.claim), message);
        }
      }
    }),
  );
}

export const httpChecks: readonly ClientCheck[] = [
  check(
    "client/http/ignores-unknown-fields",
    { covers: ["HTTP-6"], hint: "Ignore unknown fields at every level, inside the seal and outside it." },
    (context) => expectUnderstood(context, writtenBy(withUnknownFields)),
  ),

  check(
    "client/http/reads-any-json",
    { covers: ["HTTP-6"], hint: "Key order, white space, escapes and chunked bodies are the server's choice." },
    (context) => {
      const headers = { "transfer-encoding": "chunked", "content-type": "application/json; charset=utf-8" };
      return expectUnderstood(context, writtenBy(inAnotherStyle, headers));
    },
  ),

  check(
    "client/http/base-url-with-a-path",
    { covers: ["HTTP-6", "CHAN-8"], hint: "Append each path to the base URL, and seal the route's path alone." },
    async (context) => {
      await context.loggedIn();
      context.server.basePath = "/tenants/7";
      await context.eachMethod(async (context) => {
        const [account, { url }] = [await context.plant(), await context.settings()];
        for (const base of [url, `${url}/`]) {
          await inCase(base, async () => context.expectOpens(account, await context.newDevice({ url: base })));
        }
      });
    },
  ),

  spoiledFieldCheck("refuses-short-hex", "a byte short", (hex) => hex.slice(2)),
  spoiledFieldCheck("refuses-upper-case-hex", "in upper case", (hex) => hex.toUpperCase()),
  spoiledFieldCheck("refuses-missing-fields", "missing", () => undefined),

  check("client/http/refuses-wrong-types", { covers: ["HTTP-7"], hint: "Coerce nothing." }, async (context) => {
    const { account } = await context.loggedIn();
    const entry = { address: account.address, verified: true, recovery: true };
    for (const addresses of [[{ ...entry, verified: "false" }], [{ ...entry, recovery: 0 }], [entry.address], null]) {
      const device = await setUp("log in", () => context.expectOpens(account));
      const message = `The client takes ${JSON.stringify(addresses)} as the list of addresses.`;
      const list = () => device.attempt("listAddresses", {});
      await context.expectRefusal(withFields("listAddresses", { addresses }), list, message);
    }
  }),

  check(
    "client/http/refuses-a-page-for-a-success",
    { covers: ["HTTP-7"], hint: "A success is status 200 with a JSON object, also where nothing in it is needed." },
    async (context) => {
      const device = await context.newDevice();
      const create = () => device.attempt("create", { ...newClaim(context), address: freshAddress() });
      await setUp("create an account", () => context.sentBy("create", create));
      for (const body of ["<!doctype html><title>Sign in to this network</title>", "", "[]", "null"]) {
        const answer = { status: 200, body };
        const message = `The client reports an account as created on the answer ${JSON.stringify(bodyText(answer))}.`;
        await context.expectRefusal({ create: () => answer }, create, message);
      }
    },
  ),

  check(
    "client/http/follows-no-redirect",
    { covers: ["HTTP-7"], hint: "Most HTTP libraries follow redirects unless told not to." },
    (context) =>
      context.eachMethod(async (context) => {
        await context.loggedIn();
        const device = await context.newDevice();
        const location = `${(await context.settings()).url}/elsewhere`;
        for (const status of [301, 302, 303, 307, 308]) {
          const message = `The client follows a redirect with status ${status}.`;
          const create = () => device.attempt("create", { ...newClaim(context), address: freshAddress() });
          const tricks: Tricks = { create: () => ({ status, headers: { location }, body: {} }) };
          const calls = await context.expectRefusal(tricks, create, `The client takes status ${status} for a success.`);
          ensure(!calls.some(({ path }) => path === "/elsewhere"), message);
        }
      }),
  ),
];
