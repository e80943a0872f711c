import { againstUseOf, end, issue } from "../grants.js";
import type { Request } from "../requests.js";
import { type Moment, NO_DECOY, type Rules, refuse } from "../rule.js";
import { grantsOf, recoveryAddressesOf } from "../state.js";

const canReset = ({ state }: Moment, { accountId, address }: Request<"stageReset">): boolean =>
  recoveryAddressesOf(state.accounts[accountId]).includes(address);

/** spec/reset.md. */
export const RESET_RULES: Rules<"stageReset" | "commitReset"> = {
  stageReset: {
    covers: "RESET-1",
    keeps: { grants: "RESET-3", staging: "RESET-8", record: "RESET-3", rest: "RESET-3", others: "RESET-3" },
    obstacles: (moment, request) => [!canReset(moment, request) && NO_DECOY],
    apply(moment, request) {
      const { accountId, address, gives } = request;
      const staged = canReset(moment, request) ? request.password : undefined;
      const staging = issue(moment, { name: gives, kind: "staging", accountId, address, staged, owedBy: "RESET-5" });
      if (staged) return { mail: "reset" };
      end([staging], "RESET-2", `went through ${address}, which could not reset the account`);
    },
  },

  commitReset: {
    covers: "RESET-5",
    keeps: { record: "RESET-5", rest: "RESET-6", others: "RESET-7" },
    obstacles(moment, { secret, code }) {
      const staging = moment.state.grants[secret];
      return staging?.kind === "staging" && code === secret
        ? againstUseOf(moment, staging)
        : [refuse("invalid-code", "RESET-4", "the code and the secret are not of one staging")];
    },
    apply({ state }, { secret }) {
      const { accountId = "", staged } = state.grants[secret] ?? {};
      Object.assign(state.accounts[accountId] ?? {}, { password: staged });
      end(grantsOf(state, accountId), "RESET-7", "was ended by a reset");
    },
  },
};
