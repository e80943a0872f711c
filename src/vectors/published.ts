import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { hkdf as nobleHkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { fromHex, toHex, utf8 } from "../crypto/bytes.js";
import { platform } from "../crypto/platform/index.js";
import { packagePath } from "../harness/base/package-files.js";
import { KNOWN_INPUTS } from "./cases/stretching.js";
import { compute, type Fields, type LibraryOp, type Route } from "./format.js";
import answers from "./published.json" with { type: "json" };
import { allHex, integerOf, reference } from "./reference.js";
import { Srp, srpRoute } from "./second/srp.js";
import * as second from "./second/symmetric.js";

export interface PublishedResult {
  readonly source: string;
  readonly answers: number;
  readonly faults: readonly string[];
}

/** A published value, and what each route makes of it. */
type Comparison = readonly [name: string, published: unknown, ...computed: unknown[]];

const counting = (first: number, length: number): string => toHex(Uint8Array.from({ length }, (_, i) => first + i));

function rfc5869(): Comparison[] {
  return answers.hkdf.map(({ name, ikm, salt, info, output }) => {
    const inputs = [fromHex(ikm), fromHex(salt), fromHex(info), output.length / 2] as const;
    return [name, output, toHex(nobleHkdf(sha256, ...inputs)), toHex(second.hkdf(...inputs))];
  });
}

function rfc7914(): Promise<Comparison[]> {
  const pbkdf2 = answers.pbkdf2.map(async ({ password, salt, rounds, output }): Promise<Comparison> => {
    const inputs = [utf8(password), utf8(salt), rounds, 64] as const;
    return [
      `PBKDF2 of "${password}"`,
      output,
      toHex(await platform.pbkdf2(...inputs)),
      toHex(second.pbkdf2(...inputs)),
    ];
  });
  const scrypt = answers.scrypt.map(async ({ password, salt, output, ...cost }): Promise<Comparison> => {
    const inputs = [utf8(password), utf8(salt), cost, 64] as const;
    return [
      `scrypt of "${password}"`,
      output,
      toHex(await platform.scrypt(...inputs)),
      toHex(second.scrypt(...inputs)),
    ];
  });
  return Promise.all([...pbkdf2, ...scrypt]);
}

/** src/crypto has one group and one hash, so the RFC checks the second route, and that checks src/crypto. */
async function rfc5054(): Promise<Comparison[]> {
  const { N, I, password, s, a, b, ...published } = answers.srp;
  const srp = new Srp(integerOf(N), "sha1");
  const [k, x] = [srp.k("srp-rfc5054"), srp.x(s, I, password)];
  const client: Fields = allHex({ k, x, ...srp.client(k, x, integerOf(a), integerOf(published.B)) });
  const server: Fields = allHex(srp.server(k, integerOf(published.v), integerOf(b), integerOf(published.A)));
  const request = { method: "srp-rfc5054", accountId: I, SRPpw: b, s: s + s, a, B: published.A + published.B } as const;
  return [
    ...Object.entries(published).map(
      ([name, value]): Comparison => [name, value, ...[client[name], server[name]].filter(Boolean)],
    ),
    [
      "the same route with SHA-256 and 2,048 bits, against src/crypto",
      srpRoute.srpClient(request),
      await reference.srpClient(request),
    ],
  ];
}

/** Everything that follows from the known inputs, each step from the one before. */
async function knownValues(route: Route): Promise<Fields> {
  const SUK = counting(0, 32);
  let values: Fields = { ...KNOWN_INPUTS, SUK, IV: counting(0xa0, 16) };
  values = {
    ...values,
    userKey: SUK,
    category: "secure",
    email: KNOWN_INPUTS.accountId,
    origin: "https://example.com",
  };
  for (const op of ["stretch", "accountKeys", "wrap", "domainKey"] satisfies LibraryOp[]) {
    values = { ...values, ...(await compute(route, op, values)) };
  }
  return { ...values, ...(values.intermediates as Fields), SDK: values.key };
}

async function specAnswers(): Promise<Comparison[]> {
  const page = readFileSync(packagePath("spec", "stretching.md"), "utf8");
  const routes = await Promise.all([reference, second.symmetricRoute].map(knownValues));
  return ["K1", "K2", "C", "PWK", "MAC", "SRPpw", "S1", "WSUK", "SDK"].map((name) => {
    const [, stated] = new RegExp(`^ {4}${name} +([0-9a-f]+)$`, "m").exec(page) ?? [];
    return [name, stated, ...routes.map((values) => values[name])];
  });
}

const SOURCES = { "RFC 5869": rfc5869, "RFC 7914": rfc7914, "RFC 5054": rfc5054, "spec/stretching.md": specAnswers };

/** Compares both routes with answers that were not made by the vectors' generator. */
export async function checkPublishedAnswers(): Promise<PublishedResult[]> {
  const results = [];
  for (const [source, compare] of Object.entries(SOURCES)) {
    const comparisons = await compare();
    const faults = comparisons
      .filter(
        ([, published, ...computed]) =>
          computed.length === 0 || computed.some((value) => !isDeepStrictEqual(value, published)),
      )
      .map(([name]) => `${name} does not come out as published`);
    results.push({ source, answers: comparisons.length, faults });
  }
  return results;
}
