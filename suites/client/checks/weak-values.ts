import { toInteger } from "../../../src/crypto/bytes.js";
import { SRP_METHODS } from "../../../src/crypto/srp.js";
import { ensure } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import {
  type Demonstration,
  findCrudeFault,
  findWeakExponent,
  findWeakValue,
  type Sample,
} from "../../shared/weak-secrets/index.js";
import { drawSeries, type Series } from "../cases/series.js";
import { CHANGE, CREATE, ENCRYPT, type Errand, LIST, LOGIN, STAGE } from "../cases/stories/plan/errands.js";
import type { ClientCheck, ClientContext } from "../driver/context.js";
import { methodsOf, need, wrapsOf } from "../driver/setups.js";
import { DRAW_ANEW, DRAWN } from "../driver/watchers/draws.js";

const bitsOf = ([first]: readonly Sample[]): number => 8 * (first?.value.length ?? 0);

function find(
  { kind, samples, isUsual }: Series,
  others: readonly Uint8Array[],
  depth: number,
): Promise<Demonstration | undefined> | undefined {
  if (samples.length < 2) return undefined;
  if (kind === "A")
    return findWeakExponent(
      samples.map((sample) => ({ ...sample, power: toInteger(sample.value) })),
      depth,
    );
  // The searches for a cause are slow. The way after a failure gets them only if it has code of its own.
  if (isUsual || depth > 1) return findWeakValue(samples, { bits: bitsOf(samples), depth, others });
  return findCrudeFault(
    samples.map(({ value }) => value),
    bitsOf(samples),
  );
}

async function expectRandom(context: ClientContext, all: readonly Series[]): Promise<void> {
  for (const series of all) {
    const { what, requirement } = DRAWN[series.kind];
    const others = all.flatMap((other) =>
      other === series || other.kind === "A" ? [] : other.samples.map(({ value }) => value),
    );
    const found = await find(series, others, context.run.depth);
    ensure(!found, `The client's ${series.kind === "A" ? "a" : what} ${series.when} ${found?.how}.`, {
      requirement,
      seen: found?.seen,
    });
  }
}

/** The other wrap and method, where a record may be made by other code. */
function otherSetups({ adapter: { declared }, setup }: ClientContext): Partial<ClientContext["setup"]>[] {
  const wrap = wrapsOf(declared).find((each) => each !== setup.wrap);
  const method = methodsOf(declared).find((each) => each === "token" && each !== setup.method);
  const kdf = declared.features.includes("external") ? "external" : setup.kdf;
  return wrap || method || kdf !== setup.kdf ? [{ wrap: wrap ?? setup.wrap, method: method ?? setup.method, kdf }] : [];
}

const weakCheck = (errand: Errand, covers: ClientCheck["covers"], run: ClientCheck["run"]): ClientCheck =>
  check(`client/weak/${errand.name}`, { covers, hint: DRAW_ANEW, searches: true }, run);

const recordCheck = (errand: Errand): ClientCheck =>
  weakCheck(errand, ["WRAP-6", "SRP-14"], async (context) => {
    const series = await drawSeries(context, errand, ["IV", "s", "SUK", "RUK"]);
    for (const setup of otherSetups(context)) {
      const others = await drawSeries(context.using(setup), errand, ["IV", "s", "SUK", "RUK"], { fails: false });
      const when = (each: Series) => `${each.when}, with ${Object.values(setup).join(", ")},`;
      series.push(...others.map((each) => ({ ...each, when: when(each), isUsual: false })));
    }
    await expectRandom(context, series);
  });

/** So many span the state of a Mersenne Twister. */
const NONCES = 260;
const HANDSHAKES = 8;

export const weakValueChecks: readonly ClientCheck[] = [
  ...[CREATE, STAGE, CHANGE].map(recordCheck),

  weakCheck(LOGIN, ["SRP-14"], async (context) => {
    need(context.adapter.declared, "methods", ...SRP_METHODS);
    const own = await drawSeries(context, LOGIN, ["A"], { count: HANDSHAKES });
    const byItself = await drawSeries(context, LIST, ["A"], { count: HANDSHAKES });
    await expectRandom(context, [...own, ...byItself]);
  }),

  weakCheck(ENCRYPT, ["DATA-3"], async (context) => {
    const inOneLogin: Errand = {
      ...ENCRYPT,
      prepare: async (story) => ({ ...(await LIST.prepare(story)), op: "encrypt" }),
    };
    const recoverable: Errand = {
      ...inOneLogin,
      prepare: async (story) => ({ ...(await inOneLogin.prepare(story)), category: "recoverable" }),
    };
    const series = await drawSeries(context, inOneLogin, ["nonce"], { count: NONCES, fails: false });
    const others = await drawSeries(context, recoverable, ["nonce"], { fails: false });
    await expectRandom(context, [...series, ...others.map((each) => ({ ...each, when: "for Recoverable data" }))]);
  }),
];
