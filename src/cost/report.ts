import { cpus } from "node:os";
import type { PasswordKdf } from "../crypto/stretch.js";
import { type Assumptions, type Estimate, estimate } from "./estimate.js";
import { type KdfMeasurement, type Measurements, measure } from "./measure.js";
import type { OracleName } from "./oracles.js";

export interface CostOptions extends Assumptions {
  readonly kdfs: readonly PasswordKdf[];
  readonly bits: readonly number[];
  readonly oracle: OracleName;
  readonly samples: number;
}

/** What `--format json` prints. See docs/access-reliance.md#the-cost-of-guessing. */
export interface CostReport extends Measurements {
  readonly formatVersion: 1;
  readonly machine: { readonly cpu: string; readonly runtime: string };
  readonly samples: number;
  readonly assumptions: Assumptions & { readonly oracle: OracleName };
  readonly estimates: readonly (Estimate & { readonly kdf: PasswordKdf; readonly bits: number })[];
}

export async function costReport(options: CostOptions): Promise<CostReport> {
  const { oracle, chance, accounts, cores, speedup, price, samples } = options;
  const measurements = await measure(options.kdfs, samples);
  const assumptions = { oracle, chance, accounts, cores, speedup, price };
  const estimatesFor = ({ kdf, guessSeconds }: KdfMeasurement) =>
    options.bits.map((bits) => ({ kdf, bits, ...estimate(guessSeconds[oracle], bits, assumptions) }));
  return {
    formatVersion: 1,
    machine: {
      cpu: cpus()[0]?.model.trim() || process.arch,
      runtime: `Node ${process.versions.node}, OpenSSL ${process.versions.openssl}`,
    },
    samples,
    ...measurements,
    assumptions,
    estimates: measurements.kdfs.flatMap(estimatesFor),
  };
}
