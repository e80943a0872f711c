// node bench/broken-targets.js. How long a whole run on a silent or flooding target lasts, at the default limits.
import { execFile } from "node:child_process";
import { brokenAdapter, brokenServer } from "../test/support/broken-targets.js";
import { CLI, PRINT_PEAK_MEMORY } from "./measure.js";

const [MOST_SECONDS, MOST_MEGABYTES] = [60, 400];

const SILENT_SERVERS = ["stalls", "drips", "sends no mail", "sends mail without a code"];
const FLOODING_SERVERS = [
  ...["an endless body", "endless headers", "big bodies", "a compression bomb", "oversized mail"].map(
    (what) => `sends ${what}`,
  ),
  "floods the mail sink",
];
const ADAPTER_COMMANDS = [["vectors", "run"], ["client"], ["srp"], ["system", ...brokenServer("stalls")]];

const onServers = (faults) => faults.map((fault) => ({ fault, args: ["server", ...brokenServer(fault)] }));
const onAdapters = (faults) =>
  faults.flatMap((fault) =>
    ADAPTER_COMMANDS.map((command) => ({ fault, args: [...command, ...brokenAdapter(fault)] })),
  );

async function measure({ fault, args }) {
  const started = performance.now();
  const { status, stderr } = await new Promise((resolve) =>
    execFile(
      process.execPath,
      ["--import", PRINT_PEAK_MEMORY, CLI, ...args],
      { maxBuffer: 2 ** 28 },
      (error, _, stderr) => resolve({ status: error?.code ?? 0, stderr }),
    ),
  );
  const seconds = (performance.now() - started) / 1000;
  const megabytes = Number(stderr.trim().split("\n").at(-1)) / 1024;
  const isMet = status !== 0 && seconds <= MOST_SECONDS && megabytes <= MOST_MEGABYTES;
  if (!isMet) process.exitCode = 1;
  console.log(
    `${args[0]}, ${fault}: status ${status}, ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB${isMet ? "" : ", missed"}`,
  );
}

// The silent ones only wait, so they can run together.
await Promise.all([...onServers(SILENT_SERVERS), ...onAdapters(["hangs"])].map(measure));
const floods = ["one line", "blank lines", "answers", "standard error"].map((what) => `floods ${what}`);
for (const each of [...onServers(FLOODING_SERVERS), ...onAdapters([...floods, "gives huge results"])])
  await measure(each);
