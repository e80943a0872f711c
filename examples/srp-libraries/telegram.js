// Telegram's two-step verification. Its first salt is s, and it has no name, no server and no M2.
import { Api, password } from "telegram";
import { serve } from "./serve.js";

/** The only prime that the library takes. */
const N = [
  "c71caeb9c6b1c9048e6c522f70f13f73980d40238e3e21c14934d037563d930f",
  "48198a0aa7c14058229493d22530f4dbfa336f6e0ac925139543aed44cce7c37",
  "20fd51f69458705ac68cd4fe6b6b13abdc9746512969328454f18faf8c595f64",
  "2477fe96bb2a941d5bcd1d4ac8cc49880708fa9b378e3c4f3a9060bee67cf9a4",
  "a4a695811051907e162753b56b0f6b410dba74d8a84b2a14b3144e0ef1284754",
  "fd17ed950d5965b4b9dd46582db1178d169c6bc465b0d6ff9ca3928fef5b9ae4",
  "e418fc15e83ebea0f87fa9ff5eed70050ded2849f47bf959d956850ce929851f",
  "0d8115f635b105ee2e4e15d04b2454bf6f4fadf034b10403119cd8e3b92fcc5b",
].join("");
const g = 3;
const salt2 = "5a5b5c5d5e5f60616263646566676869";
const bytes = (hex) => Buffer.from(hex, "hex");

const algorithm = (s) =>
  new Api.PasswordKdfAlgoSHA256SHA256PBKDF2HMACSHA512iter100000SHA256ModPow({
    salt1: bytes(s),
    salt2: bytes(salt2),
    p: bytes(N),
    g,
  });

await serve(
  "telegram",
  {
    register: async ({ P, s }) => ({ v: (await password.computeDigest(algorithm(s), P)).toString("hex") }),

    async clientProve({ P, s, B }) {
      const { A, M1 } = await password.computeCheck({ currentAlgo: algorithm(s), srp_B: bytes(B), srpId: 1 }, P);
      return { A: A.toString("hex"), M1: M1.toString("hex") };
    },
  },
  { group: { N, g: g.toString(16) }, context: { salt2 } },
);
