import { describe, expect, test } from "vitest";
import { restart } from "../../../suites/shared/model/events.js";
import { Judge } from "../../../suites/shared/model/judge.js";

const TERMS = {
  lifetimes: { handshakeSeconds: 30, loginSeconds: 3000, codeSeconds: 300, certificateSeconds: 60 },
  limits: { bodyBytes: 8192, addresses: 4 },
};
const [OLD, NEW, OTHER] = [1, 2, 3].map((number) => ({ number, kind: "token" }));
const seen = (request, answer = "success", time = 0) => ({ request, answer, at: { from: time, to: time } });

const create = { act: "create", accountId: "bob", address: "a@", password: OLD, RUK: "RUK", gives: "code 1" };
const logIn = (gives, password = OLD) => ({ act: "tokenFinish", accountId: "bob", password, gives });
const verify = (address, code) => ({ act: "verifyAddress", login: "L", address, code });
const add = (gives) => ({ act: "addAddress", login: "L", address: "b@", recovery: true, gives });
const keys = (login) => ({ act: "keys", login });
const stage = { act: "stageReset", accountId: "bob", address: "a@", password: NEW, gives: "S" };
const commit = { act: "commitReset", secret: "S", code: "S" };
const change = { act: "changePassword", login: "L", previous: OLD, password: OTHER };

function after(...requests) {
  const judge = new Judge(TERMS);
  for (const request of requests) judge.observe(seen(request));
  return judge;
}
const active = (...more) => after(create, logIn("L"), verify("a@", "code 1"), ...more);

function broken(observe) {
  try {
    observe();
  } catch (error) {
    return error.details.requirement;
  }
}

describe("one request at a time", () => {
  test("a request with several faults may get any of their refusals, and no other answer", () => {
    const request = { act: "removeAddress", login: "L", address: "b@" };
    const brokenBy = (answer) => broken(() => after(create, logIn("L")).observe(seen(request, answer)));
    expect(["account-pending", "unknown-address"].map(brokenBy)).toEqual([undefined, undefined]);
    expect(["success", "conflict", "500 internal"].map(brokenBy)).toEqual(["CREATE-3", "CREATE-3", "CREATE-3"]);
  });

  test("what has ended is blamed on the event that ended it, and what is lost on the one that had to spare it", () => {
    expect(broken(() => active(stage, commit).observe(seen(keys("L"))))).toBe("RESET-7");
    expect(broken(() => active(stage).observe(seen(keys("L"), "invalid-login")))).toBe("RESET-3");
  });

  test("only a real staging is mailed", () => {
    expect(active().observe(seen(stage))).toEqual({ purpose: "reset", isSure: true });
    expect(active().observe(seen({ ...stage, address: "b@" }))).toBeUndefined();
  });

  test("an earlier code may work or not, and the newest has to", () => {
    const brokenBy = (code, answer) =>
      broken(() => active(add("1st"), add("2nd")).observe(seen(verify("b@", code), answer)));
    expect([brokenBy("1st"), brokenBy("1st", "invalid-code")]).toEqual([undefined, undefined]);
    expect(brokenBy("2nd", "invalid-code")).toBe("ADDR-3");
  });

  test("the ninth login may end the first, but not the second", () => {
    const brokenBy = (login) => {
      const judge = active(...[2, 3, 4, 5, 6, 7, 8, 9].map((number) => logIn(`L${number}`)));
      return broken(() => judge.observe(seen(keys(login), "invalid-login")));
    };
    expect(["L", "L2"].map(brokenBy)).toEqual([undefined, "LOGIN-1"]);
  });

  test("either answer will do within two seconds of an expiry, and only then", () => {
    const isAllowed = (answer) => (time) => !broken(() => active(stage).observe(seen(commit, answer, time)));
    expect([297, 299, 301, 303].map(isAllowed("success"))).toEqual([true, true, true, false]);
    expect([297, 299, 301, 303].map(isAllowed("invalid-code"))).toEqual([false, true, true, true]);
  });

  test("a pending account may be gone once its code has expired, and then stays gone", () => {
    expect(broken(() => after(create).observe(seen(logIn("L"), "invalid-proof", 100)))).toBe("CREATE-1");
    const judge = after(create);
    judge.observe(seen(logIn("L"), "invalid-proof", 400));
    expect(broken(() => judge.observe(seen(logIn("L"), "success", 401)))).toBe("DELETE-1");
  });

  test("a restart may end a login, and should not end a staging", () => {
    const judge = active(stage);
    judge.happen(restart);
    judge.observe(seen(keys("L"), "invalid-login"));
    expect(judge.frown).toBeUndefined();
    judge.observe(seen(commit, "invalid-code"));
    expect(judge.frown.requirement).toBe("STORE-4");
  });
});

describe("a race", () => {
  test("of a change and a commit has one winner, whichever it is", () => {
    const brokenBy = ([first, second]) =>
      broken(() => active(stage).observeRace(seen(change, first), seen(commit, second)));
    const allowed = [
      ["success", "invalid-code"],
      ["success", "conflict"],
      ["invalid-login", "success"],
      ["conflict", "success"],
    ];
    expect(allowed.filter(brokenBy)).toEqual([]);
    expect(
      [
        ["success", "success"],
        ["conflict", "invalid-code"],
      ].every(brokenBy),
    ).toBe(true);
  });

  test("is judged by the state after it too", () => {
    const judge = active(stage);
    judge.observeRace(seen(logIn("late")), seen(commit));
    expect(broken(() => judge.observe(seen(keys("late"))))).toBe("RESET-7");
  });

  test("leaves open whether a staging was mailed", () => {
    const unmark = { act: "markAddress", login: "L", address: "a@", recovery: false };
    const [mailing] = active(add("c"), verify("b@", "c")).observeRace(seen(stage), seen(unmark));
    expect(mailing).toEqual({ purpose: "reset", isSure: false });
  });

  test("in which only an early look at the login explains a success breaks a SHOULD", () => {
    const judge = active(stage);
    judge.observeRace(seen({ act: "deleteAccount", login: "L" }), seen(commit));
    expect(judge.frown.requirement).toBe("RACE-1");
  });
});

test("after a change without an answer, exactly one of the two passwords opens the account", () => {
  const brokenBy = (answers) => {
    const judge = active();
    judge.observeCutOff(change, { from: 0, to: 0 });
    return broken(() =>
      [OLD, OTHER].map((password, index) => judge.observe(seen(logIn(`L${index}`, password), answers[index]))),
    );
  };
  expect(
    [
      ["success", "invalid-proof"],
      ["invalid-proof", "success"],
    ].filter(brokenBy),
  ).toEqual([]);
  expect(
    [
      ["success", "success"],
      ["invalid-proof", "invalid-proof"],
    ].every(brokenBy),
  ).toBe(true);
});
