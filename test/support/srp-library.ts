import { createHash, randomBytes } from "node:crypto";
import { CryptoError } from "../../src/crypto/errors.js";
import { runPlans } from "../../src/harness/runs/run.js";
import { inProcessTransport } from "../../suites/reference/in-process.js";
import { srpLibraryPlan } from "../../suites/srp/index.js";
import { GROUPS, power } from "../../suites/srp/model/formulas/groups.js";

export const number = (hex) => BigInt(`0x0${hex}`);
export const bytes = (hex) => Buffer.from(hex, "hex");
export const hasher =
  (name) =>
  (...parts) =>
    parts.reduce((state, part) => state.update(part), createHash(name)).digest("hex");

export const H = hasher("sha1");
export const min = (hex) => bytes(hex.replace(/^(00)+/, ""));
export const signed = (hex) => Buffer.concat([bytes(min(hex)[0] >= 0x80 ? "00" : ""), min(hex)]);
export const FORMULAS_ONLY = { only: ["srp/*/known-dialect"] };

export const PLAIN = {
  k: ({ N, g }) => H(bytes(N), bytes(g)),
  x: ({ I, P, s }) => H(bytes(s), bytes(H(`${I}:${P}`))),
  u: ({ A, B }) => H(bytes(A), bytes(B)),
  K: ({ S }) => H(bytes(S)),
  M1: ({ A, B, K }) => H(bytes(A), bytes(B), bytes(K)),
  M2: ({ A, M1, K }) => H(bytes(A), bytes(M1), bytes(K)),
};

/** The plain formulas, but these steps end with a hash that no grammar has. */
export const withOwn = (...steps) => ({
  ...PLAIN,
  ...Object.fromEntries(steps.map((step) => [step, (values) => H(PLAIN[step](values), "!")])),
});

/**
 * The ops of a library whose formulas a test writes out by itself, over full-width hex: `k({N, g})`, `x({I, P, s})`,
 * and `u`, `K`, `M1` and `M2` of all that comes before them.
 */
export function libraryOf(
  formulas,
  group = GROUPS[0],
  { takes = (value) => value % group.N !== 0n, equal = (got, right) => got === right } = {},
) {
  const { N, g } = group;
  const wide = (value) => value.toString(16).padStart(2 * Math.ceil(group.bits / 8), "0");
  const constants = { N: wide(N), g: wide(g) };
  const k = number(formulas.k(constants));
  const secret = () => number(randomBytes(32).toString("hex"));
  const require = (holds) => {
    if (!holds) throw new CryptoError("invalid-srp-value", "no");
  };
  function agree(known, peer, S) {
    require(takes(number(known[peer])));
    const values = { ...constants, ...known, [peer]: wide(number(known[peer])) };
    values.u = formulas.u(values);
    values.S = wide(S(number(values.u)));
    for (const step of ["K", "M1", "M2"]) values[step] = formulas[step](values);
    return values;
  }
  let a = 0n;
  let client = {};
  let server = {};
  const ops = {
    register: (account) => ({ v: wide(power(group, g, number(formulas.x(account)))) }),
    clientStart() {
      a = secret();
      return { A: wide(power(group, g, a)) };
    },
    clientProve(request) {
      const x = number(formulas.x(request));
      const S = (u) => power(group, number(request.B) - k * power(group, g, x), a + u * x);
      client = agree({ ...request, A: wide(power(group, g, a)) }, "B", S);
      return { A: client.A, M1: client.M1, K: client.K };
    },
    clientVerify: ({ M2 }) => require(equal(M2, client.M2)),
    serverStart(record) {
      const b = secret();
      server = { ...record, b, B: wide((k * number(record.v) + power(group, g, b)) % N) };
      return { B: server.B };
    },
    serverVerify({ A, M1 }) {
      const S = (u) => power(group, number(A) * power(group, number(server.v), u), server.b);
      const values = agree({ ...server, A }, "A", S);
      require(equal(M1, values.M1));
      return { M2: values.M2, K: values.K };
    },
  };
  const { register, clientStart, clientProve, clientVerify, serverStart, serverVerify } = ops;
  return {
    client: { register, clientStart, clientProve, clientVerify },
    server: { serverStart, serverVerify },
    /** Neither side shows its public value before it has the other's. */
    late: {
      register,
      clientProve: (request) => clientStart() && clientProve(request),
      clientVerify,
      serverStartWithA: serverStart,
      serverVerify,
    },
  };
}

/** Runs the suite, and adds the checks that neither passed nor were skipped, and the data of each dialect. */
export async function judgeLibrary(ops, { only = undefined, patience = 100, hello = {}, formulas = [] } = {}) {
  const plan = srpLibraryPlan(() => inProcessTransport(ops, hello), { patienceSeconds: patience, formulas });
  const report = await runPlans([plan], { seed: "srp", only });
  return { ...report, ...digest(report) };
}

export const digest = ({ checks, findings }) => ({
  problems: Object.fromEntries(
    checks.filter(({ status }) => status !== "passed" && status !== "skipped").map(({ id, status }) => [id, status]),
  ),
  dialects: findings.filter(({ id }) => id.startsWith("srp/dialect")).map(({ data }) => data),
  talks: Object.fromEntries(
    findings.flatMap(({ data }) => data.libraries ?? []).map(({ library, talks }) => [library, talks]),
  ),
});
