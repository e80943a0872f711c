import { describe, expect, test } from "vitest";
import { estimate } from "../../src/cost/estimate.js";
import { ORACLES, oraclesFor } from "../../src/cost/oracles.js";
import { duration, money } from "../../src/cost/text.js";
import { keywrap, keywrapJson } from "../support/keywrap.js";

const PLAIN = { chance: 0.5, accounts: 1, cores: 1, speedup: 1, price: 1 };
const QUICK = ["cost", "--kdf", "test", "--samples", "1"];

test.each(Object.keys(ORACLES))("the %s oracle confirms the right C and no other", async (name) => {
  const C = new Uint8Array(32).fill(7);
  const oracle = (await oraclesFor(C))[name as keyof typeof ORACLES];
  expect(await oracle(C)).toBe(true);
  expect(await oracle(C.with(31, 6))).toBe(false);
});

describe("an estimate for 11 bits at an hour a guess", () => {
  test.each([
    [{}, 1024, 1024, 1024],
    [{ chance: 1 }, 2048, 2048, 2048],
    [{ chance: 1e-6 }, 1, 1, 1],
    [{ accounts: 3 }, 3072, 3072, 3072],
    [{ cores: 4 }, 1024, 256, 1024],
    [{ cores: 1e6 }, 1024, 1, 1024],
    [{ speedup: 8 }, 1024, 128, 128],
    [{ price: 0.25 }, 1024, 1024, 256],
  ])("with %o", (changed, guesses, hours, dollars) => {
    expect(estimate(3600, 11, { ...PLAIN, ...changed })).toEqual({ guesses, seconds: 3600 * hours, dollars });
  });
});

test("times and sums read well at every size", () => {
  const times = [1e-7, 0.000_35, 0.25, 90, 7300, 864_000, 1e9, 1e15, 1e40].map((seconds) => duration(seconds));
  expect(times.join("; ")).toBe(
    "0.1 µs; 350 µs; 250 ms; 1.5 min; 2 h; 10 days; 32 years; 32 million years; 3.2e32 years",
  );
  const sums = [0, 0.001, 0.5, 1234, 2.5e9, 1e18].map(money);
  expect(sums.join("; ")).toBe("$0; under $0.01; $0.50; $1,200; $2.5 billion; $1e18");
});

describe("keywrap cost", () => {
  test("its JSON follows from what it measured and from every flag", async () => {
    const assumptions = { oracle: "verifier", chance: 0.25, accounts: 3, cores: 2, speedup: 2.5, price: 0.5 };
    const flags = Object.entries(assumptions).flatMap(([name, value]) => [`--${name}`, String(value)]);
    const { status, json } = await keywrapJson([...QUICK, ...flags, "--bits", "10,51.7", "--bits", "256,10"]);
    expect(status).toBe(0);
    expect(json).toMatchObject({ formatVersion: 1, assumptions, kdfs: [{ kdf: "test", memoryBytes: 2048 }] });
    const [{ stretchSeconds, guessSeconds }] = json.kdfs;
    for (const name of Object.keys(ORACLES)) expect(guessSeconds[name]).toBe(stretchSeconds + json.oracleSeconds[name]);
    expect(json.estimates).toEqual(
      [10, 51.7, 256].map((bits) => ({ kdf: "test", bits, ...estimate(guessSeconds.verifier, bits, assumptions) })),
    );
  });

  test("its text has each oracle, a row for each entropy, and each assumption with its flag", async () => {
    const { stdout } = await keywrap([...QUICK, "--bits", "33", "--oracle", "sdk", "--cores", "7"]);
    const flags = ["--oracle sdk", "--chance 0.5", "--accounts 1", "--cores 7", "--speedup 1", "--price 0.02"];
    for (const part of [...Object.values(ORACLES), ...flags]) expect(stdout).toContain(part);
    expect(stdout).toMatch(/^ {2}33 +\d.*\$\d/m);
  });

  test.each([
    ["--kdf", "external", "test, standard, strong"],
    ["--bits", "20,,30", "from 0 to 256"],
    ["--chance", "50", "to 1."],
    ["--speedup", "0", "a number from"],
  ])("it refuses %s %s", async (flag, value, advice) => {
    const { status, stdout, stderr } = await keywrap(["cost", flag, value]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toContain(advice);
  });
});
