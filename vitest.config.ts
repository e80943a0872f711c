import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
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

const project = (name: string, seconds: number, include: string, ...exclude: string[]) => ({
  test: { name, include: [include], exclude, testTimeout: 1000 * seconds, hookTimeout: 1000 * seconds },
});

export default defineConfig({
  test: {
    // Many tests wait for a process or a time-out, which leaves room for one more.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: LongestFirst },
    projects: [
      project("quick", 120, "test/**/*.test.ts", SLOW, INTEROP),
      project("slow", 300, SLOW),
      project("interop", 600, INTEROP),
    ],
  },
});
