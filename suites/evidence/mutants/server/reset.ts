import { randomBytes, toHex } from "../../../../src/crypto/bytes.js";
import type { AddressEntry, Credentials, StageResetRequest } from "../../../../src/protocol/messages.js";
import type { Parts } from "../../../../src/server/parts.js";
import type { Account } from "../../../../src/server/store/accounts.js";
import type { Staging } from "../../../../src/server/store/stagings.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { insteadOf, refuse, strayFields } from "../../alterations/server-surgery.js";
import { isVerifiedAnywhere } from "./addresses.js";
import { overwriteRecord, restoreFields, setRuk } from "./change.js";
import type { Fault } from "./fault.js";
import { withoutAccents, withoutTag } from "./text.js";

/** Mails the address that `pick` gives, if the reference would mail none. */
const alsoMailing =
  (pick: (typed: string, entries: AddressEntry[], account: Account, parts: Parts) => string | undefined | false) =>
  (parts: Parts) =>
    wrapPart(parts.reset, "recoverable", (recoverable) => (accountId, typed) => {
      const account = parts.store.accounts.byId(accountId);
      const address = account && pick(typed, parts.store.addresses.list(account.instance), account, parts);
      return recoverable(accountId, typed) ?? (account && address ? { account, address } : undefined);
    });

/** Keeps the staging out of the database, whose keys would refuse an address that the account lacks. */
const throughStrayAddress = (pick: Parameters<typeof alsoMailing>[0]) => (parts: Parts) => {
  alsoMailing(pick)(parts);
  const { addresses, stagings } = parts.store;
  wrapPart(stagings, "insert", (insert) => (staging) => {
    if (addresses.find(staging.instance, staging.address)) insert(staging);
  });
};

const ownAddressIf = (passes: (entry: AddressEntry, account: Account) => boolean) =>
  alsoMailing((typed, entries, account) => entries.find((e) => e.address === typed && passes(e, account))?.address);

const afterStaging = ({ store }: Parts, step: (staging: Staging) => void) =>
  wrapPart(store.stagings, "insert", (insert) => (staging) => {
    insert(staging);
    step(staging);
  });

/** `step` gets the account as it was before. */
const afterCommit = ({ reset, store }: Parts, step: (before: Account, request: object) => void) =>
  wrapPart(reset, "commit", (commit) => (request) => {
    const before = store.accounts.byInstance(reset.claim(request).instance) as Account;
    commit(request);
    step(before, request);
  });

const keepingOld = (field: keyof Credentials) => (parts: Parts) =>
  afterCommit(parts, (before) => restoreFields(parts, before, field));

/** A commit that the reference refuses goes through if `passes` holds for the stagings of its secret and its code. */
const alsoCommitting =
  (pick: (bySecret?: Staging, byCode?: Staging) => Staging | undefined | false) =>
  ({ codes, reset, store }: Parts) =>
    wrapPart(reset, "claim", (claim) => (request) => {
      const [row] = store.database.all<Staging>("SELECT * FROM stagings WHERE codeHash = ?", codes.hash(request.code));
      const [bySecret, byCode] = [codes.hash(request.secret), row?.secretHash ?? ""].map((key) =>
        store.stagings.find(key),
      );
      const lenient = () => pick(bySecret, byCode) || refuse("invalid-code");
      return insteadOf("invalid-code", () => claim(request), lenient);
    });

export const resetFaults: Fault[] = [
  {
    id: "reset/mails-every-recovery-address",
    fault: "The code goes to all of the account's recovery addresses.",
    breaks: ["RESET-1"],
    alter: ({ codes, mailer, store }) =>
      wrapPart(codes, "compose", (compose) => (purpose, to, code) => {
        const sql = `SELECT address FROM addresses WHERE verified AND recovery AND address != ?1
          AND instance IN (SELECT instance FROM addresses WHERE address = ?1)`;
        const others = purpose === "reset" ? store.database.all<AddressEntry>(sql, to) : [];
        for (const { address } of others) mailer.send(compose(purpose, address, code)).catch(() => {});
        return compose(purpose, to, code);
      }),
  },
  {
    id: "reset/secret-is-half-random",
    fault: "The secret is 16 random bytes, padded to 32.",
    breaks: ["RESET-1"],
    alter: ({ reset }) => wrapPart(reset, "drawSecret", () => () => toHex(randomBytes(16)).padStart(64, "0")),
  },
  {
    id: "reset/through-unverified-address",
    fault: "It mails a marked address without asking whether that is verified.",
    breaks: ["RESET-2"],
    alter: ownAddressIf(({ recovery }) => recovery),
  },
  {
    id: "reset/through-unmarked-address",
    fault: "It mails any verified address, marked or not.",
    breaks: ["RESET-2"],
    alter: ownAddressIf(({ verified }) => verified),
  },
  {
    id: "reset/through-foreign-address",
    fault: "It asks whether the address is verified, but not by which account.",
    breaks: ["RESET-2"],
    alter: throughStrayAddress((typed, _entries, _account, parts) => isVerifiedAnywhere(parts, typed) && typed),
  },
  {
    id: "reset/mails-a-look-alike",
    fault: "It finds the address without its accents, and mails the one that was typed.",
    breaks: ["RESET-2"],
    alter: throughStrayAddress(
      (typed, entries) => entries.some((e) => e.verified && e.recovery && e.address === withoutAccents(typed)) && typed,
    ),
  },
  {
    id: "reset/ignores-plus-tags",
    fault: "A staging through a+x@ mails a code to the stored a@.",
    breaks: ["RESET-2"],
    alter: alsoMailing(
      (typed, entries) => entries.find((e) => e.verified && e.recovery && e.address === withoutTag(typed))?.address,
    ),
  },
  {
    id: "reset/finds-the-account-by-address",
    fault: "For an ID that it does not know, it resets the account that has the address.",
    breaks: ["RESET-2"],
    alter: ({ reset, store }) =>
      wrapPart(reset, "recoverable", (recoverable) => (accountId, address) => {
        return recoverable(store.accounts.byId(accountId) ? accountId : address, address);
      }),
  },
  {
    id: "reset/id-is-always-a-recovery-address",
    fault: "The address that is the account ID gets reset codes, even after its removal.",
    breaks: ["ADDR-11"],
    alter: throughStrayAddress(
      (typed, _entries, { accountId, pendingUntil }) => !pendingUntil && typed === accountId && typed,
    ),
  },
  {
    id: "reset/is-applied-at-staging",
    fault: "A staging writes the new record into the account at once.",
    breaks: ["RESET-3"],
    alter: (parts) => afterStaging(parts, ({ instance, credentials }) => overwriteRecord(parts, instance, credentials)),
  },
  {
    id: "reset/staging-logs-everyone-out",
    fault: "A staging ends the account's logins, so a stranger can log the owner out.",
    breaks: ["RESET-3"],
    alter: (parts) =>
      afterStaging(parts, ({ instance }) =>
        parts.store.database.run("UPDATE accounts SET generation = generation + 1 WHERE instance = ?", instance),
      ),
  },
  {
    id: "reset/code-alone-commits",
    fault: "A commit needs only the code, as the proposal has it.",
    breaks: ["RESET-4"],
    alter: alsoCommitting((_bySecret, byCode) => byCode),
  },
  {
    id: "reset/secret-alone-commits",
    fault: "A commit finds its staging by the secret, and drops the result of comparing the code.",
    breaks: ["RESET-4"],
    alter: alsoCommitting((bySecret) => bySecret),
  },
  {
    id: "reset/takes-any-code-of-the-account",
    fault: "The code of the owner's staging commits a stranger's staging for the same account.",
    breaks: ["RESET-4"],
    alter: alsoCommitting((bySecret, byCode) => bySecret?.instance === byCode?.instance && bySecret),
  },
  {
    id: "reset/takes-any-open-code",
    fault: "Any open reset code commits a staging, even one from the stranger's own account.",
    breaks: ["RESET-4"],
    alter: alsoCommitting((bySecret, byCode) => byCode && bySecret),
  },
  {
    id: "reset/keeps-the-old-wsuk",
    fault: "A reset leaves WSUK as it was.",
    breaks: ["RESET-5"],
    alter: keepingOld("WSUK"),
  },
  {
    id: "reset/keeps-the-old-kdf",
    fault: "A reset leaves the name of the KDF as it was.",
    breaks: ["RESET-5"],
    alter: keepingOld("kdf"),
  },
  {
    id: "reset/old-password-still-logs-in",
    fault: "After a reset it keeps the old hash as a fallback, so the old password still logs in.",
    breaks: ["RESET-5"],
    tls: true,
    discovery: { methods: ["token"] },
    alter(parts) {
      const previous = new Map<string | undefined, Credentials>();
      afterCommit(parts, ({ instance, credentials }) =>
        previous.set(parts.store.accounts.byInstance(instance)?.credentials.WSUK, credentials),
      );
      wrapPart(parts.token, "isProved", (isProved) => (record, S1) => {
        return isProved(record, S1) || isProved(previous.get(record?.WSUK), S1);
      });
    },
  },
  {
    id: "reset/commit-takes-a-record",
    fault: "A record in the commit's body overrides the staged one.",
    breaks: ["RESET-5"],
    alter: ({ reset }) =>
      wrapPart(reset, "claim", (claim) => (request) => {
        const staging = claim(request);
        return { ...staging, credentials: strayFields<StageResetRequest>(request).credentials ?? staging.credentials };
      }),
  },
  {
    id: "reset/replaces-ruk",
    fault: "A reset draws a new RUK, so Recoverable data is lost.",
    breaks: ["RESET-6"],
    alter: (parts) => afterCommit(parts, ({ instance }) => setRuk(parts, instance, toHex(randomBytes(32)))),
  },
  {
    id: "reset/verifies-every-address",
    fault: "A reset takes its mail as proof for all of the account's addresses.",
    breaks: ["RESET-6"],
    alter: (parts) =>
      afterCommit(parts, ({ instance }) =>
        parts.store.database.run("UPDATE addresses SET verified = 1 WHERE instance = ?", instance),
      ),
  },
  {
    id: "reset/one-staging-per-account",
    fault: "A staging ends the one before it, so a stranger can keep the owner from resetting.",
    breaks: ["RESET-8"],
    alter: ({ store }) => wrapPart(store.stagings, "keepNewest", (keepNewest) => (instance) => keepNewest(instance, 1)),
  },
  {
    id: "reset/later-staging-swaps-the-record",
    fault: "The staged record is kept with the account, so the owner's commit installs a stranger's later one.",
    breaks: ["RESET-8"],
    alter: (parts) =>
      afterStaging(parts, ({ instance, credentials }) => {
        const sql = "UPDATE stagings SET credentials = ? WHERE instance = ?";
        parts.store.database.run(sql, JSON.stringify(credentials), instance);
      }),
  },
  {
    id: "reset/first-staging-wins",
    fault: "A commit installs the record of the account's oldest staging, which may be a stranger's.",
    breaks: ["RESET-8"],
    alter: ({ reset, store }) =>
      wrapPart(reset, "claim", (claim) => (request) => {
        const sql = "SELECT secretHash FROM stagings WHERE instance = ? ORDER BY rowid";
        const [oldest] = store.database.all<Staging>(sql, claim(request).instance);
        return store.stagings.find(oldest?.secretHash ?? "") as Staging;
      }),
  },
];
