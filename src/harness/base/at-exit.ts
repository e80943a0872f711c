export const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const steps = new Set<() => unknown>();

/** Undoes what is still open, the latest first, so that a server is gone before its folder. */
export function cleanUp(): void {
  for (const step of [...steps].reverse()) step();
  steps.clear();
}

process.on("exit", cleanUp);

/** Runs `step` if the program ends before the function that this gives is called. */
export function atExit(step: () => unknown): () => void {
  steps.add(step);
  return () => void steps.delete(step);
}
