import { availableParallelism } from "node:os";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const SLOW = "test/**/*.slow.test.ts";
const INTEROP = "test/interop/**/*.test.ts";

/** A long file that started last, or several that mostly wait, would leave a core idle. Other files follow these. */
const STARTING_ORDER = [
  /interop\/clients|client-variants/,
  // These mostly wait for time-outs, so they take turns beside the two longest.
  /broken-|bad-adapters|restarts|child-processes|outages|client\/suite|everyday|deployments|python-faults/,
  /server-variants|commands\/server|interop\/(python-server|srp-libraries|package)/,
];

class BusyCores extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification) => [...STARTING_ORDER, /./].findIndex((each) => each.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const project = (name: string, seconds: number, files: TestProjectInlineConfiguration["test"]) => ({
  test: { name, testTimeout: 1000 * seconds, hookTimeout: 1000 * seconds, ...files },
});

export default defineConfig({
  test: {
    // Many tests wait for a process or a time-out, which leaves room for one more.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: BusyCores },
    projects: [
      project("quick", 120, { include: ["test/**/*.test.ts"], exclude: [SLOW, INTEROP] }),
      project("slow", 300, { include: [SLOW] }),
      project("interop", 600, { include: [INTEROP], globalSetup: "test/interop/install-examples.ts" }),
    ],
  },
});
