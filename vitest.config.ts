import { availableParallelism } from "node:os";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const SLOW = "test/**/*.slow.test.ts";
const INTEROP = "test/interop/**/*.test.ts";
/** Each takes minutes. */
const LONGEST = /variants|commands\/server|interop\/(clients|python-server|srp-libraries|package)/;

/** A long file that started last would leave the other cores idle. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (LONGEST.test(moduleId) ? 0 : 1);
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
    sequence: { sequencer: LongestFirst },
    projects: [
      project("quick", 120, { include: ["test/**/*.test.ts"], exclude: [SLOW, INTEROP] }),
      project("slow", 300, { include: [SLOW] }),
      project("interop", 600, { include: [INTEROP], globalSetup: "test/interop/install-examples.ts" }),
    ],
  },
});
