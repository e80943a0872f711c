import { againstUseOf, end, issue } from "../grants.js";
import { type Caller, type Obstacles, type Rules, refuse } from "../rule.js";
import { type Account, type Grant, type GrantKind, grantsOf, recoveryAddressesOf } from "../state.js";

const through = ({ state, account }: Caller, address: string, kind?: GrantKind): Grant[] =>
  grantsOf(state, account.id, kind).filter((grant) => grant.address === address);

function againstTaking(account: Account, address: string, losesRecovery: boolean): Obstacles {
  const isLast = recoveryAddressesOf(account).every((each) => each === address);
  return [
    !account.addresses[address] && refuse("unknown-address", "ADDR-8", `the account does not have ${address}`),
    losesRecovery && isLast && refuse("last-recovery-address", "ADDR-9", "it is the last recovery address"),
  ];
}

type AddressAct = "listAddresses" | "addAddress" | "verifyAddress" | "markAddress" | "removeAddress";

/** spec/addresses.md and spec/certificates.md#signing. */
export const ADDRESS_RULES: Rules<AddressAct | "signCertificate"> = {
  listAddresses: {
    covers: "ADDR-1",
    whilePending: true,
    apply: ({ account }) => ({ shows: [{ addresses: account.addresses, requirement: account.owedBy.rest }] }),
  },

  addAddress: {
    covers: "ADDR-2",
    keeps: { grants: "ADDR-2", rest: "ADDR-2", others: "ADDR-7" },
    obstacles: ({ state, account: { addresses } }, { address }) => [
      addresses[address]?.verified && refuse("address-exists", "ADDR-3", `the account has verified ${address}`),
      !addresses[address] &&
        Object.keys(addresses).length >= state.terms.limits.addresses &&
        refuse("too-many-addresses", "ADDR-4", "the account has as many addresses as it may"),
    ],
    apply(caller, { address, recovery, gives }) {
      const { account } = caller;
      const isAgain = address in account.addresses;
      if (isAgain) account.owedBy.rest = "ADDR-3";
      account.addresses[address] = { verified: false, recovery };
      issue(caller, {
        name: gives,
        kind: "code",
        accountId: account.id,
        address,
        owedBy: isAgain ? "ADDR-3" : "ADDR-5",
      });
      return { mail: "verify" };
    },
  },

  verifyAddress: {
    covers: "ADDR-5",
    keeps: { grants: "ADDR-5", rest: "ADDR-5", others: "ADDR-7" },
    whilePending: true,
    obstacles(caller, { address, code }) {
      const mailed = through(caller, address, "code").find(({ name }) => name === code);
      return mailed
        ? againstUseOf(caller, mailed)
        : [refuse("invalid-code", "ADDR-6", `${code} is no verify code of ${address} in this account`)];
    },
    apply(caller, { address }) {
      const { account } = caller;
      account.addresses[address] = { verified: true, recovery: Boolean(account.addresses[address]?.recovery) };
      account.active = true;
      end(through(caller, address, "code"), "ADDR-6", "is for an address that was verified");
    },
  },

  markAddress: {
    covers: "ADDR-8",
    keeps: { grants: "ADDR-8", rest: "ADDR-8", others: "ADDR-7" },
    obstacles: ({ account }, { address, recovery }) => againstTaking(account, address, !recovery),
    apply(caller, { address, recovery }) {
      const { addresses } = caller.account;
      addresses[address] = { verified: Boolean(addresses[address]?.verified), recovery };
      if (!recovery) end(through(caller, address, "staging"), "ADDR-10", `ended when ${address} was unmarked`);
    },
  },

  removeAddress: {
    covers: "ADDR-8",
    keeps: { grants: "ADDR-10", rest: "ADDR-8", others: "ADDR-7" },
    obstacles: ({ account }, { address }) => againstTaking(account, address, true),
    apply(caller, { address }) {
      delete caller.account.addresses[address];
      end(through(caller, address), "ADDR-10", `ended when ${address} was removed`);
    },
  },

  signCertificate: {
    covers: "CERT-3",
    obstacles: ({ account }, { address }) => [
      !account.addresses[address]?.verified &&
        refuse("address-unverified", "CERT-5", `the account does not have ${address}, verified`),
    ],
    apply: (_caller, { address }) => ({ shows: [{ certificateFor: address, requirement: "CERT-3" }] }),
  },
};
