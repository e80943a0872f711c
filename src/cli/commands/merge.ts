import type { Command } from "commander";
import { mergeRuns, readRuns, type StoredRun } from "../../harness/documents/merge.js";
import { addDeliveryOptions, type DeliveryOptions, prepareDelivery } from "../delivery.js";
import { examples } from "../options.js";

const madeStrict = ({ file, run }: StoredRun): StoredRun => ({
  file,
  run: { ...run, scope: { ...run.scope, strict: true } },
});

async function merge(files: string[], options: DeliveryOptions & { readonly strict?: boolean }): Promise<void> {
  const deliver = prepareDelivery(options, files);
  const read = files.flatMap(readRuns);
  const stored = options.strict ? read.map(madeStrict) : read;
  await deliver(mergeRuns(stored), { offered: stored.flatMap(({ run }) => run.checks.map(({ id }) => id)) });
}

export function define(command: Command): void {
  addDeliveryOptions(
    command
      .argument("<report...>", "JSON reports: all the shards of a run, or runs of several targets")
      .option("--strict", "judge the reports as if their runs had been given --strict"),
  )
    .addHelpText(
      "after",
      examples(
        "keywrap merge shard-1.json shard-2.json --report report.html",
        "keywrap merge python.json node.json --report comparison.html",
      ),
    )
    .action(merge);
}
