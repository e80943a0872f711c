import { expect, test } from "vitest";
import { Cast } from "../../../suites/server/cases/histories/run/cast.js";

const server = { methods: ["srp-rfc5054"], discovery: { kdfs: ["standard"], wraps: ["hmac"] } };

test("no two passwords of a history have one x, with which the wrong one would log in", () => {
  let short = 0;
  for (let seed = 0; seed < 40; seed++) {
    const cast = new Cast(server, `${seed}`);
    const xs = Array.from({ length: 120 }, (_, number) => cast.password({ number, kind: "srp" }).x);
    expect(new Set(xs).size).toBe(xs.length);
    short += xs.filter((x) => x < 2000n).length;
  }
  expect(short).toBeGreaterThan(500);
});
