import type { SideName } from "../driver/sides.js";

export type Encoding = "hex" | "decimal" | "base64";

/** What the words before a value say of it. */
export interface Label {
  /** What it may be, the likeliest first: a value of SRP, `H`, `size`, or a further input. */
  readonly fields: readonly string[];
  /** The side that the words name. */
  readonly side?: SideName;
  readonly role?: "received" | "expected";
  readonly encoding?: Encoding;
}

const words = (text: string): string[] => text.split(" ");

/** Case matters in these. */
const SYMBOLS: Record<string, readonly string[]> = {
  ...Object.fromEntries(words("N g I P s k x v a b A B u S K H").map((name) => [name, [name]])),
  ...{ n: ["N"], G: ["g"], i: ["I"], X: ["x"], V: ["v"], M: ["M1"], m: ["M1"], U: ["u", "I"], p: ["P", "N"] },
};

/** In lower case, and with the words run together. */
const ALIASES: [names: string, ...fields: string[]][] = [
  ["prime modulus safeprime", "N"],
  ["generator", "g"],
  ["username user identity email login userid accountid accountname account useridforsrp", "I"],
  ["password passwd pass pwd pw passphrase", "P"],
  ["salt salt1", "s"],
  ["multiplier multiplierparameter", "k"],
  ["passwordhash hashedpassword", "x"],
  ["verifier", "v"],
  ["smalla littlea", "a"],
  ["smallb littleb", "b"],
  ["biga largea", "A"],
  ["bigb largeb", "B"],
  ["scrambler scrambling scramblingparameter scramble", "u"],
  ["premaster premastersecret premasterkey pms", "S"],
  ["sharedsecret sessionsecret", "S", "K"],
  ["sessionkey sharedkey key hkdf", "K", "S"],
  ["m1 passwordclaimsignature", "M1"],
  ["m2 hamk amk", "M2"],
  ["hash algorithm alg algo digest hashfunction hashalg hashalgorithm hashtype", "H"],
  ["size bits group ng groupsize ngtype", "size"],
  ["pool poolname userpoolname", "pool"],
  ["secretblock", "secretBlock"],
  ["timestamp", "timestamp"],
  ["salt2", "salt2"],
];

/** What these mean depends on whose they are. */
const OF_A_SIDE: [names: string, client: string[], server: string[]][] = [
  ["public pub publickey pubkey ephemeral publicephemeral ephemeralpublic challenge", ["A"], ["B"]],
  ["secretephemeral privateephemeral ephemeralsecret ephemeralprivate ephemeralprivatekey", ["a"], ["b"]],
  ["secret private priv privatekey privkey secretkey", ["a", "x"], ["b"]],
  ["proof evidence evidencemessage proofkey matcher", ["M1"], ["M2"]],
];

const ENCODINGS: [Encoding, RegExp][] = [
  ["hex", /^hex(adecimal)?$/i],
  ["decimal", /^(dec|decimal|base10)$/i],
  ["base64", /^(b64|base64(url)?)$/i],
];
const RECEIVED = /^(received|recv|recvd|rx|got|actual|incoming|provided|remote|peer|their|theirs)$/i;
const EXPECTED = /^(expected|expect|expects|want|wanted)$/i;
const FILLER =
  /^(srp6?a?|value|val|bytes|buf|buffer|str|string|raw|bn|int|bigint|number|encoded|padded|is|was|from|to|on|at|by|side|stored|sent|computed|calculated|derived|generated|local|own|our|ours|my|mine|db)$/i;

const sideNamed = (word: string): SideName | undefined =>
  /^(client|cli|browser|frontend)s?$/i.test(word)
    ? "client"
    : /^(server|srv|backend|host)s?$/i.test(word)
      ? "server"
      : undefined;

const wordsOf = (text: string): string[] =>
  text
    .replace(/['’]s\b/g, "")
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, " ")
    .match(/[A-Za-z0-9]+/g) ?? [];

/** The side that a text names, if it names just one. */
export function sideIn(text: string): SideName | undefined {
  const [side, ...others] = new Set(wordsOf(text).flatMap((word) => sideNamed(word) ?? []));
  return others.length === 0 ? side : undefined;
}

function fieldsOf(
  said: readonly string[],
  side: SideName | undefined,
  likely: SideName | undefined,
  further: readonly string[],
) {
  const endings = [4, 3, 2, 1].map((count) => said.slice(-count).join("").toLowerCase());
  const last = said.at(-1) ?? "";
  for (const ending of endings) {
    const own = further.find((name) => name.toLowerCase().replaceAll("_", "") === ending);
    if (own) return [own];
    const [, ...fields] = ALIASES.find(([names]) => words(names).includes(ending)) ?? [];
    if (fields.length > 0) return fields;
    const [, client, server] = OF_A_SIDE.find(([names]) => words(names).includes(ending)) ?? [];
    if (!client || !server) continue;
    const spelt = [...client, ...server].filter((field) => said.slice(-3).includes(field));
    if (spelt.length > 0 || side) return spelt.length > 0 ? spelt : { client, server }[side ?? "client"];
    return likely === "server" ? [...server, ...client] : [...client, ...server];
  }
  return Object.hasOwn(SYMBOLS, last) ? SYMBOLS[last] : undefined;
}

/** `logger` is the side whose log this is, and `further` names inputs that SRP itself does not have. */
export function readLabel(text: string, logger: SideName | undefined, further: readonly string[]): Label | undefined {
  if (/\bH\(A\W+M1?\W+K\)\W*$/.test(text)) return { fields: ["M2"] };
  // Such as H(N), g^b and k*v, which are not N, b and v.
  if (/(?<!PAD|hex|toString)(?<=\w)\([^()]*\)+\W*$|[\^*+]\s*\w+\W*$/i.test(text)) return undefined;
  const all = wordsOf(text);
  const [, symbol] = /\s\(([A-Za-z]|M[12]|HAMK)\)\W*$/.exec(text) ?? [];
  const isSaid = (word: string) =>
    !sideNamed(word) &&
    ![FILLER, RECEIVED, EXPECTED, ...ENCODINGS.map(([, form]) => form)].some((form) => form.test(word));
  const said = symbol ? [symbol] : wordsOf(text.replace(/\s\([^()]*\)|\[\d*\]/g, " ")).filter(isSaid);
  const near = all.slice(-5);
  const side = near.map(sideNamed).findLast(Boolean);
  const role = near.some((word) => EXPECTED.test(word))
    ? "expected"
    : near.some((word) => RECEIVED.test(word))
      ? "received"
      : undefined;
  const peer = logger && (logger === "client" ? "server" : "client");
  // Such as `got` beside `want`.
  const fields = fieldsOf(said.length === 0 && role ? ["proof"] : said, side, role ? peer : logger, further);
  // A log's level may be one letter, as in `I (412) srp:` and `V/SrpClient:`.
  if (/^[IV]$/.test(said.at(-1) ?? "") && /^(srp|client$|server$)/i.test(all.at(-1) ?? "") && !/\(\D+\)\W*$/.test(text))
    return undefined;
  const encoding = ENCODINGS.find(([, form]) => all.slice(-3).some((word) => form.test(word)))?.[0];
  return fields && { fields, side, role, encoding };
}
