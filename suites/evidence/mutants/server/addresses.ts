import type { AddressEntry } from "../../../../src/protocol/messages.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { insteadOf, refuse, roundTrip, strayFields, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

export const isVerifiedAnywhere = ({ store }: Parts, address: string): boolean =>
  store.database.all("SELECT 1 FROM addresses WHERE address = ? AND verified = 1", address).length > 0;

/** After an add, stores the flags that `flags` gives. It is told of the entry from before. */
function alterAdded(
  { addresses, logins, store }: Parts,
  flags: (request: Omit<AddressEntry, "verified">, before?: AddressEntry) => Partial<AddressEntry>,
): void {
  wrapPart(addresses, "add", (add) => async (loginId, request) => {
    const { instance } = logins.account(loginId);
    const before = store.addresses.find(instance, request.address);
    await add(loginId, request);
    const { address, recovery } = request;
    store.addresses.put(instance, { address, verified: false, recovery, ...flags(request, before) });
  });
}

/** Runs a statement after each call of an operation, with the request's address or else the account as its value. */
const alsoRunning =
  (operation: "verify" | "mark" | "remove", sql: string) =>
  ({ addresses, logins, store }: Parts) =>
    wrapPart(addresses, operation, (honest) => (loginId: string, request: { address: string }) => {
      honest(loginId, request as never);
      store.database.run(sql, sql.endsWith("instance = ?") ? logins.account(loginId).instance : request.address);
    });

const countingAsRecovery =
  (counts: (entry: AddressEntry) => boolean) =>
  ({ addresses, store }: Parts) =>
    wrapPart(addresses, "requireAnotherRecoveryAddress", () => (instance, address) => {
      const others = store.addresses.list(instance).filter((entry) => entry.address !== address);
      if (!others.some(counts)) refuse("last-recovery-address");
    });

const NO_GUARD = { requireAnotherRecoveryAddress() {} };

export const addressFaults: Fault[] = [
  {
    id: "address/list-hides-unverified",
    fault: "The list leaves out addresses that are not verified.",
    breaks: ["ADDR-1"],
    alter: ({ addresses }) =>
      wrapPart(addresses, "list", (list) => (loginId) => ({
        addresses: list(loginId).addresses.filter(({ verified }) => verified),
      })),
  },
  {
    id: "address/add-takes-verified-from-the-request",
    fault: "An add copies its request into the row, `verified` included.",
    breaks: ["ADDR-2"],
    alter: (parts) =>
      alterAdded(parts, (request) => ({ verified: strayFields<AddressEntry>(request).verified ?? false })),
  },
  {
    id: "address/add-trusts-another-account",
    fault: "An address that any account has verified is added as verified.",
    breaks: ["ADDR-2"],
    alter: (parts) => alterAdded(parts, ({ address }) => ({ verified: isVerifiedAnywhere(parts, address) })),
  },
  {
    id: "address/add-always-marks",
    fault: "An add marks the address for recovery, whatever the request says.",
    breaks: ["ADDR-2"],
    alter: (parts) => alterAdded(parts, () => ({ recovery: true })),
  },
  {
    id: "address/adding-again-keeps-the-flag",
    fault: "An add is an INSERT OR IGNORE, so a second one does not set `recovery`.",
    breaks: ["ADDR-3"],
    alter: (parts) => alterAdded(parts, (_request, before) => before ?? {}),
  },
  {
    id: "address/adding-again-unverifies",
    fault: "An add of a verified address succeeds, and makes it unverified.",
    breaks: ["ADDR-3"],
    alter: ({ addresses }) =>
      wrapPart(addresses, "requireRoomFor", (requireRoom) => (instance, address) => {
        const goOn = () => {};
        insteadOf("address-exists", () => requireRoom(instance, address), goOn);
      }),
  },
  {
    id: "address/limit-counts-verified-alone",
    fault: "Unverified addresses do not count towards the limit.",
    breaks: ["ADDR-4"],
    alter: ({ addresses, settings, store }) =>
      wrapPart(addresses, "requireRoomFor", () => (instance, address) => {
        const verified = store.addresses.list(instance).filter((entry) => entry.verified);
        if (verified.some((entry) => entry.address === address)) refuse("address-exists");
        if (verified.length >= settings.discovery.limits.addresses) refuse("too-many-addresses");
      }),
  },
  {
    id: "address/verify-covers-the-account",
    fault: "A code verifies every address of its account.",
    breaks: ["ADDR-5"],
    alter: alsoRunning("verify", "UPDATE addresses SET verified = 1 WHERE instance = ?"),
  },
  {
    id: "address/verify-leaves-the-account-pending",
    fault: "A verify sets the address's flag, and does not make the account active.",
    breaks: ["ADDR-5"],
    breaksHonestPath: true,
    alter: ({ store }) => wrapPart(store.accounts, "activate", () => () => {}),
  },
  {
    id: "address/verify-covers-every-account",
    fault: "A code verifies its address in every account that has added it, a stranger's too.",
    breaks: ["ADDR-7"],
    alter: alsoRunning("verify", "UPDATE addresses SET verified = 1 WHERE address = ?"),
  },
  {
    id: "address/is-unique-on-the-server",
    fault: "An address that one account has verified cannot be the first of another.",
    breaks: ["ADDR-7"],
    alter: (parts) =>
      wrapPart(parts.accounts, "create", (create) => async (request) => {
        const isTaken = request.accountId !== request.address && isVerifiedAnywhere(parts, request.address);
        return isTaken ? refuse("address-exists") : create(request);
      }),
  },
  {
    id: "address/removal-covers-every-account",
    fault: "A removal takes the address from every account that has it.",
    breaks: ["ADDR-7"],
    alter: alsoRunning("remove", "DELETE FROM addresses WHERE address = ?"),
  },
  {
    id: "address/mark-covers-every-account",
    fault: "`recovery` belongs to the address, so one account's mark sets it for all.",
    breaks: ["ADDR-7"],
    alter: ({ addresses, store }) =>
      wrapPart(addresses, "mark", (mark) => (loginId, request) => {
        mark(loginId, request);
        const { address, recovery } = request;
        store.database.run("UPDATE addresses SET recovery = ? WHERE address = ?", Number(recovery), address);
      }),
  },
  {
    id: "address/mark-verifies",
    fault: "A mark also sets `verified`.",
    breaks: ["ADDR-8"],
    alter: alsoRunning("mark", "UPDATE addresses SET verified = 1 WHERE recovery = 1 AND instance = ?"),
  },
  {
    id: "address/removal-remembers-verified",
    fault: "A removal only hides the row, so the address comes back verified.",
    breaks: ["ADDR-8"],
    alter(parts) {
      const { addresses } = parts.store;
      const hidden = new Set<string>();
      wrapPart(addresses, "delete", (remove) => (instance, address) => {
        if (addresses.find(instance, address)?.verified) hidden.add(address);
        remove(instance, address);
      });
      alterAdded(parts, ({ address }) => ({ verified: hidden.has(address) }));
    },
  },
  {
    id: "address/mark-adds-an-unknown-one",
    fault: "A mark is an upsert, which adds an address that the account lacks.",
    breaks: ["ADDR-8"],
    alter: ({ addresses }) =>
      wrapPart(addresses, "requireEntry", (requireEntry) => (instance, address) => {
        const blank = () => ({ address, verified: false, recovery: false });
        return insteadOf("unknown-address", () => requireEntry(instance, address), blank);
      }),
  },
  {
    id: "address/unverified-counts-as-recovery",
    fault: "The last recovery address can go if another is marked, verified or not.",
    breaks: ["ADDR-9"],
    alter: countingAsRecovery(({ recovery }) => recovery),
  },
  {
    id: "address/unmarked-counts-as-recovery",
    fault: "The last recovery address can go if another is verified, marked or not.",
    breaks: ["ADDR-9"],
    alter: countingAsRecovery(({ verified }) => verified),
  },
  {
    id: "address/counts-and-writes-apart",
    fault: "It counts the recovery addresses and writes in two steps, so requests that race leave none.",
    breaks: ["ADDR-9"],
    alter({ addresses, handlers, logins }) {
      const late = async (loginId: string, address: string, write: () => void) => {
        addresses.requireAnotherRecoveryAddress(logins.activeAccount(loginId).instance, address);
        await roundTrip();
        whileReplaced(addresses, NO_GUARD, write);
        return {};
      };
      wrapPart(handlers, "removeAddress", () => (request, loginId) => {
        return late(loginId, request.address, () => addresses.remove(loginId, request));
      });
      wrapPart(handlers, "markAddress", (mark) => (request, loginId) => {
        if (request.recovery) return mark(request, loginId);
        return late(loginId, request.address, () => addresses.mark(loginId, request));
      });
    },
  },
  {
    id: "address/unmarking-only-suspends-stagings",
    fault: "A commit looks at the address's flag, so marking it again brings a staging back.",
    breaks: ["ADDR-10"],
    alter({ reset, store }) {
      wrapPart(store.stagings, "deleteThrough", () => () => {});
      wrapPart(reset, "claim", (claim) => (request) => {
        const staging = claim(request);
        return store.addresses.find(staging.instance, staging.address)?.recovery ? staging : refuse("invalid-code");
      });
    },
  },
  {
    id: "address/id-cannot-be-removed",
    fault: "The address that is the account ID cannot be removed.",
    breaks: ["ADDR-11"],
    alter: ({ addresses, logins }) =>
      wrapPart(addresses, "remove", (remove) => (loginId, request) => {
        if (request.address === logins.account(loginId).accountId) refuse("last-recovery-address");
        remove(loginId, request);
      }),
  },
];
