import { Adapter } from "../../../src/harness/adapters/adapter.js";
import type { LibraryOps } from "../../../src/harness/adapters/ops.js";
import type { AdapterTransport } from "../../../src/harness/adapters/process.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import type { Session } from "../../../src/harness/checks/runner.js";

export interface LibraryContext {
  readonly adapter: Adapter<LibraryOps>;
  readonly scope: CheckScope;
}

/** One check at a time keeps a process's standard error next to the case that caused it. */
export async function openLibrary(transport: AdapterTransport, concurrency = 1): Promise<Session<LibraryContext>> {
  const adapter = await Adapter.open<LibraryOps>(transport);
  return {
    target: adapter.target,
    concurrency,
    contextFor: (scope) => ({ adapter, scope }),
    close: () => adapter.close(),
  };
}
