import { cutEverywhere, type Prepare } from "../cases/cut-everywhere.js";
import { shelteredCheck } from "../driver/check.js";

const info = {
  covers: ["SYS-33"],
  searches: true,
  hint: "Send the new proof and the new wraps in one request, and store them in one transaction.",
} as const;

export const cutChecks = [
  shelteredCheck("system/change/outlasts-a-cut-connection", info, (system) => {
    system.line.clients.needOwn("changePassword");
    const prepare: Prepare =
      async (_system, { device }, { password }) =>
      () =>
        device.attempt("changePassword", { password });
    return cutEverywhere(system, "change", prepare, true);
  }),

  shelteredCheck("system/reset/outlasts-a-cut-connection", info, (system) => {
    system.needReset();
    system.line.clients.needOwn("commitReset");
    const prepare: Prepare = async (_system, _owner, wanted) => {
      const staging = await system.stageReset(wanted);
      const code = await staging.code();
      return () => staging.commit(code);
    };
    return cutEverywhere(system, "reset", prepare, false);
  }),
];
