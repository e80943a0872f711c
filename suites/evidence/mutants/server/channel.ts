import { isObject, parseJson, toHex } from "../../../../src/crypto/bytes.js";
import { type ChannelKeys, openFrame, sealFrame } from "../../../../src/protocol/channel.js";
import { ROUTES } from "../../../../src/protocol/routes.js";
import type { Login } from "../../../../src/server/logins.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import {
  insteadOf,
  isRefusal,
  refuse,
  roundTrip,
  strayFields,
  whileReplaced,
} from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const TAG_BYTES = 16;

/** Gives the logins that have been opened for an account, with their ids. */
export function trackLogins({ logins }: Parts): (accountId: string) => [string, Login][] {
  const opened: [string, Login][] = [];
  wrapPart(logins.table, "add", (add) => (login) => {
    const loginId = add(login);
    opened.push([loginId, login]);
    return loginId;
  });
  return (accountId) => opened.filter(([, login]) => login.accountId === accountId);
}

/** GCM is a stream cipher, so sealing a ciphertext decrypts it. */
const comparingTagBytes =
  (count: number) =>
  ({ channel }: Parts) =>
    wrapPart(channel, "open", () => async ({ keys }, frame, sealed) => {
      const body = (await sealFrame(keys, frame, sealed.subarray(0, -TAG_BYTES))).subarray(0, -TAG_BYTES);
      const compared = (bytes: Uint8Array) => toHex(bytes.subarray(0, body.length + count));
      return compared(await sealFrame(keys, frame, body)) === compared(sealed) ? body : refuse("bad-seal");
    });

function alsoOpeningUnder({ channel }: Parts, otherKeys: (login: Login) => ChannelKeys[]): void {
  wrapPart(channel, "open", (open) => async (login, frame, sealed) => {
    const tries = await Promise.all(otherKeys(login).map((keys) => openFrame(keys, frame, sealed)));
    return tries.find(Boolean) ?? open(login, frame, sealed);
  });
}

const spendingUnless =
  (isRefused: (seq: number, lastSeq: number) => boolean, kept = (seq: number) => seq) =>
  ({ channel }: Parts) =>
    wrapPart(channel, "spend", () => (login, seq) => {
      login.lastSeq = isRefused(kept(seq), login.lastSeq) ? refuse("replayed") : kept(seq);
    });

const endingTheLoginOn =
  (code: "bad-seal" | "replayed") =>
  ({ channel, input, logins }: Parts) =>
    wrapPart(channel, "answer", (answer) => async (name, body, perform) => {
      return answer(name, body, perform).catch((error) => {
        if (isRefusal(error, code)) logins.end(input.message("SealedRequest", body).loginId);
        throw error;
      });
    });

export const channelFaults: Fault[] = [
  {
    id: "channel/errors-are-unsealed",
    fault: "A route's error goes to the framework's handler, past the code that seals.",
    breaks: ["CHAN-2"],
    alter: ({ channel }) =>
      wrapPart(channel, "seal", (seal) => async (login, frame, answer) => {
        return answer.status === 200 ? seal(login, frame, answer) : answer;
      }),
  },
  {
    id: "channel/errors-are-sealed-as-200",
    fault: "The aad of each response holds the status 200.",
    breaks: ["CHAN-2"],
    alter: ({ channel }) =>
      wrapPart(channel, "seal", (seal) => async (login, frame, answer) => ({
        ...(await seal(login, frame, { ...answer, status: 200 })),
        status: answer.status,
      })),
  },
  {
    id: "channel/one-key-for-both-directions",
    fault: "It seals responses under requestKey, and so uses each nonce twice.",
    breaks: ["CHAN-2"],
    breaksHonestPath: true,
    alter: ({ channel }) =>
      wrapPart(channel, "seal", (seal) => (login, frame, answer) => {
        return seal({ ...login, keys: { ...login.keys, responseKey: login.keys.requestKey } }, frame, answer);
      }),
  },
  {
    id: "channel/logout-is-answered-unsealed",
    fault: "A logout deletes the keys before its answer is sealed, so that goes out bare.",
    breaks: ["LOGIN-2", "CHAN-2"],
    alter: ({ channel }) =>
      wrapPart(channel, "seal", (seal) => async (login, frame, answer) => {
        return frame.path === ROUTES.logout.path ? answer : seal(login, frame, answer);
      }),
  },
  {
    id: "channel/tag-is-not-checked",
    fault: "It decrypts and never finalizes, so neither the tag nor aad is checked.",
    breaks: ["CHAN-3"],
    alter: comparingTagBytes(0),
  },
  {
    id: "channel/tag-is-partly-checked",
    fault: "It checks 12 bytes of the tag.",
    breaks: ["CHAN-3"],
    alter: comparingTagBytes(12),
  },
  {
    id: "channel/opens-under-either-key",
    fault: "It also tries responseKey on a request.",
    breaks: ["CHAN-3"],
    alter: (parts) => alsoOpeningUnder(parts, ({ keys }) => [{ ...keys, requestKey: keys.responseKey }]),
  },
  {
    id: "channel/opens-under-any-key-of-the-account",
    fault: "It tries the keys of each of the account's logins on a request.",
    breaks: ["CHAN-3"],
    alter(parts) {
      const loginsOf = trackLogins(parts);
      alsoOpeningUnder(parts, ({ accountId }) => loginsOf(accountId).map(([, { keys }]) => keys));
    },
  },
  {
    id: "channel/spends-before-it-opens",
    fault: "It spends the number before it opens the seal, so anyone can use a login's numbers up.",
    breaks: ["CHAN-3"],
    alter({ channel }) {
      const spend = channel.spend.bind(channel);
      wrapPart(channel, "spend", () => () => {});
      wrapPart(channel, "open", (open) => async (login, frame, sealed) => {
        spend(login, frame.seq);
        return open(login, frame, sealed);
      });
    },
  },
  {
    id: "channel/bad-seal-ends-the-login",
    fault: "A request that does not open ends the login that it names.",
    breaks: ["CHAN-3"],
    alter: endingTheLoginOn("bad-seal"),
  },
  {
    id: "channel/last-number-works-again",
    fault: "It refuses a number below the last one, but not the last one itself.",
    breaks: ["CHAN-4"],
    alter: spendingUnless((seq, lastSeq) => seq < lastSeq),
  },
  {
    id: "channel/takes-numbers-out-of-order",
    fault: "It keeps the set of spent numbers, so a request that was held back works later.",
    breaks: ["CHAN-4"],
    alter({ channel }) {
      const spent = new WeakMap<Login, Set<number>>();
      wrapPart(channel, "spend", () => (login, seq) => {
        const numbers = spent.get(login) ?? new Set();
        spent.set(login, numbers.has(seq) ? refuse("replayed") : numbers.add(seq));
      });
    },
  },
  {
    id: "channel/rollback-frees-the-number",
    fault: "The number is spent in the route's transaction, which a refusal rolls back.",
    breaks: ["CHAN-4"],
    alter: ({ channel }) =>
      wrapPart(channel, "seal", (seal) => (login, frame, answer) => {
        if (answer.status !== 200) login.lastSeq = frame.seq - 1;
        return seal(login, frame, answer);
      }),
  },
  {
    id: "channel/number-is-spent-late",
    fault: "It compares the number and stores it in two steps, so copies that race are all served.",
    breaks: ["CHAN-4"],
    alter({ channel }) {
      wrapPart(channel, "open", (open) => async (login, frame, sealed) => {
        const body = await open(login, frame, sealed);
        if (frame.seq <= login.lastSeq) refuse("replayed");
        await roundTrip();
        return body;
      });
      wrapPart(channel, "spend", () => (login, seq) => {
        login.lastSeq = seq;
      });
    },
  },
  {
    id: "channel/replayed-is-sealed",
    fault: "It seals the error for a replay, under the nonce of the first answer.",
    breaks: ["CHAN-4"],
    alter({ channel, input, logins, router }) {
      wrapPart(channel, "answer", (answer) => async (name, body, perform) => {
        return answer(name, body, perform).catch((error) => {
          if (!isRefusal(error, "replayed")) throw error;
          const { loginId, seq } = input.message("SealedRequest", body);
          const frame = { loginId: Buffer.from(loginId, "hex"), seq, method: "POST", path: ROUTES[name].path };
          return channel.seal(logins.find(loginId).login, { ...frame, status: 0 }, router.failure(error));
        });
      });
    },
  },
  {
    id: "channel/replay-ends-the-login",
    fault: "A replay ends the login, so whoever recorded one request can log the user out.",
    breaks: ["CHAN-4"],
    alter: endingTheLoginOn("replayed"),
  },
  {
    id: "channel/change-resets-the-count",
    fault: "A change deletes all logins and inserts its own again, with no number spent.",
    breaks: ["CHAN-4"],
    alter: ({ accounts, logins }) =>
      wrapPart(accounts, "changePassword", (change) => (loginId, request) => {
        change(loginId, request);
        logins.find(loginId).login.lastSeq = 0;
      }),
  },
  {
    id: "channel/allows-no-gap",
    fault: "It takes only the number after the last one.",
    breaks: ["CHAN-5"],
    alter: spendingUnless((seq, lastSeq) => seq !== lastSeq + 1),
  },
  {
    id: "channel/numbers-have-32-bits",
    fault: "It holds the number in a signed 32-bit integer.",
    breaks: ["CHAN-5"],
    alter: spendingUnless(
      (seq, lastSeq) => seq <= lastSeq,
      (seq) => seq | 0,
    ),
  },
  {
    id: "channel/one-count-per-account",
    fault: "All logins of an account share one count.",
    breaks: ["CHAN-5"],
    breaksHonestPath: true,
    alter({ channel }) {
      const firstLogins = new Map<string, Login>();
      wrapPart(channel, "spend", (spend) => (login, seq) => {
        const first = firstLogins.get(login.instance) ?? login;
        firstLogins.set(login.instance, first);
        spend(first, seq);
      });
    },
  },
  {
    id: "channel/unknown-login-is-a-bad-seal",
    fault: "It answers bad-seal for an unknown login, so a client never learns to log in again.",
    breaks: ["CHAN-6"],
    alter: ({ logins }) =>
      wrapPart(logins, "find", (find) => (loginId) => {
        const unopened = () => refuse("bad-seal");
        return insteadOf("invalid-login", () => find(loginId), unopened);
      }),
  },
  {
    id: "channel/login-id-is-a-bearer-token",
    fault: "A request without `sealed` is served on its loginId alone.",
    breaks: ["CHAN-6"],
    alter: ({ channel, router }) =>
      wrapPart(channel, "answer", (answer) => (name, body, perform) => {
        const request = parseJson(body);
        const isBare = isObject(request) && typeof request.loginId === "string" && !("seq" in request);
        return isBare && !("sealed" in request)
          ? router.perform(name, body, String(request.loginId))
          : answer(name, body, perform);
      }),
  },
  {
    id: "channel/body-names-the-account",
    fault: "A delete removes the account that its body names, if it names one.",
    breaks: ["CHAN-6"],
    alter: ({ accounts, handlers, logins, store }) =>
      wrapPart(handlers, "deleteAccount", (honest) => async (request, loginId) => {
        const named = store.accounts.byId(strayFields<{ accountId: string }>(request).accountId ?? "");
        if (!named) return honest(request, loginId);
        whileReplaced(logins, { account: () => named }, () => accounts.delete(loginId));
        return {};
      }),
  },
];
