export interface AttackOptions {
  /** How many histories, over all properties. */
  readonly runs?: number;
}

/** Under each command, unless `--runs` gives another number. */
export const DEFAULT_RUNS = { selftest: 200, server: 150, client: 150, system: 50 } as const;
