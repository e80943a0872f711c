import { againstUseOf, end, issue } from "../grants.js";
import { GUESSED_PASSWORD } from "../requests.js";
import { type Effect, NO_DECOY, type Obstacle, type Rules, refuse } from "../rule.js";
import { type Account, type Grant, type Password, type ServerState, share } from "../state.js";

/** An account is unknown to the other kind of record. */
const knownTo = (kind: Password["kind"], state: ServerState, accountId: string): Account | undefined =>
  state.accounts[accountId]?.password.kind === kind ? state.accounts[accountId] : undefined;

const startOf = (account?: Account): Effect | undefined =>
  account && { shows: [{ startOf: account.password, requirement: account.owedBy.record }] };

function wrongPassword(account: Account | undefined, password: Password, guessedBy: string): Obstacle | false {
  if (!account) return refuse("invalid-proof", "DELETE-1", "there is no such account");
  const requirement = password.number === GUESSED_PASSWORD ? guessedBy : account.owedBy.record;
  const why = `the account has password ${account.password.number}`;
  return !share("proofOf", password, account.password) && refuse("invalid-proof", requirement, why);
}

function handshakeOf(state: ServerState, name: string): Grant {
  const handshake = state.grants[name];
  if (!handshake) throw new RangeError(`There is no ${name}`);
  return handshake;
}

/** spec/srp.md, spec/token.md and spec/accounts.md#logins. */
export const LOGIN_RULES: Rules<"srpStart" | "srpFinish" | "tokenStart" | "tokenFinish" | "logout"> = {
  srpStart: {
    covers: "SRP-6",
    keeps: { handshake: "SRP-11" },
    obstacles: ({ state }, { accountId }) => [!knownTo("srp", state, accountId) && NO_DECOY],
    apply(moment, { accountId, gives }) {
      const account = knownTo("srp", moment.state, accountId);
      const handshake = issue(moment, { name: gives, kind: "handshake", accountId, owedBy: "SRP-3" });
      if (!account) end([handshake], moment.state.accounts[accountId] ? "TOKEN-3" : "SRP-11", "is a decoy");
      return startOf(account);
    },
  },

  srpFinish: {
    covers: "SRP-3",
    keeps: { login: "LOGIN-1", handshake: "SRP-11" },
    obstacles(moment, request) {
      const handshake = handshakeOf(moment.state, request.handshake);
      return [
        handshake.spent && refuse("invalid-handshake", "SRP-9", `${handshake.name} has had its finish`),
        ...againstUseOf(moment, handshake),
        !handshake.spent && wrongPassword(moment.state.accounts[handshake.accountId], request.password, "SRP-7"),
      ];
    },
    always({ state }, { handshake }) {
      handshakeOf(state, handshake).spent = true;
    },
    apply(moment, { handshake, gives }) {
      const { accountId } = handshakeOf(moment.state, handshake);
      issue(moment, { name: gives, kind: "login", accountId, owedBy: "SRP-3" });
    },
  },

  tokenStart: {
    covers: "TOKEN-2",
    obstacles: ({ state }, { accountId }) => [!knownTo("token", state, accountId) && NO_DECOY],
    apply: ({ state }, { accountId }) => startOf(knownTo("token", state, accountId)),
  },

  tokenFinish: {
    covers: "TOKEN-2",
    keeps: { login: "LOGIN-1" },
    obstacles: ({ state }, { accountId, password }) => [
      wrongPassword(state.accounts[accountId], password, "TOKEN-3"),
      !knownTo("token", state, accountId) && NO_DECOY,
    ],
    apply(moment, { accountId, gives }) {
      issue(moment, { name: gives, kind: "login", accountId, owedBy: "TOKEN-2" });
    },
  },

  logout: {
    covers: "LOGIN-2",
    keeps: { grants: "LOGIN-2", others: "LOGIN-2" },
    whilePending: true,
    apply({ login }) {
      end([login], "LOGIN-2", "has logged out");
    },
  },
};
