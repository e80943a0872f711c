/** What a suite observed beyond the results of its checks, such as a table of who reaches what. */
export interface Finding {
  /** Stable, and starts with the suite's name. */
  readonly id: string;
  readonly title: string;
  readonly lines?: readonly string[];
  readonly table?: { readonly header: readonly string[]; readonly rows: readonly (readonly string[])[] };
  /** The same for programs. */
  readonly data?: unknown;
}
