import type { EmbeddedOptions } from "../../../reference/server.js";

/** One way to differ from the reference server. */
export type Trait = EmbeddedOptions;

export const combine = (traits: readonly Trait[]): Trait => ({
  ...Object.assign({}, ...traits),
  discovery: Object.assign({}, ...traits.map(({ discovery }) => discovery)),
  quotas: Object.assign({}, ...traits.map(({ quotas }) => quotas)),
  async alter(parts) {
    for (const trait of traits) await trait.alter?.(parts);
  },
});

/** Gives a function that is true on every nth call. */
export function everyNth(n: number): () => boolean {
  let calls = 0;
  return () => ++calls % n === 0;
}
