import { ALGORITHMS, HASHES, type Hash, hashLength } from "./hashes.js";
import {
  allOf,
  arranged,
  type Choices,
  chained,
  either,
  mapped,
  oneOf,
  only,
  type Rated,
  remembered,
} from "./rarity.js";
import { blob, concatenation, concatenations, isHex, number, type Phrase, phrase, type Style } from "./styles.js";
import { call, named, quoted, type Step, type Term, whole, xor } from "./terms.js";

/** What a library's formulas are made of. */
export interface Vocabulary {
  readonly style: Style;
  readonly hash: Hash;
  /** The names of its further inputs. */
  readonly context: readonly string[];
}

const [N, g, I, P, s] = [named("N"), named("g"), named("I"), named("P"), named("s")];
const [v, A, B, u, S] = [named("v"), named("A"), named("B"), named("u"), named("S")];
const [K, M1] = [named("K"), named("M1")];
const H = (term: Term): Term => call("H", term);
const [COLON, EMPTY] = [quoted(":"), quoted("")];
const NOTHING: Phrase = only([]);
const MOST_KEPT = 20_000;

/** H, another hash in its place, or H twice. */
function hashed({ hash }: Vocabulary, inputs: Choices<Term>): Choices<Term> {
  const others = HASHES.filter((other) => other !== hash).map(
    (other): Rated<(input: Term) => Term> => [
      4 + ALGORITHMS[other].rarity,
      (input) => ({ ...call("H", input), hash: other }),
    ],
  );
  const digests = remembered(oneOf([0, H], [5, (input) => H(H(input))], ...others));
  return chained(digests, (digest) => mapped(inputs, digest));
}

/** The phrases in any order. */
const sequence = ({ style }: Vocabulary, phrases: readonly Phrase[]): Choices<Term> =>
  chained(allOf(phrases), (chosen) =>
    mapped(arranged(chosen.filter(({ length }) => length > 0)), (order) => concatenation(style, order.flat())),
  );

/** A library that writes its numbers backwards is likely to read a hash so too. */
const asNumber = ({ style }: Vocabulary, digests: Choices<Term>): Choices<Term> =>
  style.numbers === "LE" ? either([0, mapped(digests, (term) => call("LE", term))], [1, digests]) : digests;

function generator(style: Style, isPadded: boolean): Choices<Term> {
  const forms: Rated<Term>[] =
    style.numbers === "DEC"
      ? [[0, g]]
      : [
          [+isPadded, g],
          [+!isPadded, call("PAD", g)],
        ];
  if (isHex(style)) forms.push([0, call("TRIM", g)]);
  return remembered(mapped(oneOf(...forms), (term) => number(style, term)));
}

const blobs = (style: Style, terms: Choices<Term>): Choices<Term> =>
  remembered(chained(terms, (term) => blob(style, term)));

function multiplier(words: Vocabulary): Choices<Term> {
  const { style } = words;
  const inputs = sequence(words, [phrase(number(style, N)), phrase(generator(style, true))]);
  // SRP-6 has 3, and SRP-3 in effect 1.
  const constants = style.rarity === 0 ? oneOf([2, whole(3)], [4, whole(1)]) : oneOf<Term>();
  return either([0, asNumber(words, hashed(words, inputs))], [0, constants]);
}

function credentials({ style, context }: Vocabulary): Phrase {
  const pair = (name: Term, password: Term) => (style.separator ? [name, password] : [name, COLON, password]);
  return oneOf<Term[]>(
    [0, pair(I, P)],
    [1, [P]],
    [1, [COLON, P]],
    [2, [I, P]],
    [3, pair(call("UPPER", I), call("UPPER", P))],
    [3, pair(call("LOWER", I), P)],
    [4, pair(call("UPPER", I), P)],
    [4, [P, I]],
    [4, [H(I), H(P)]],
    [5, pair(P, I)],
    ...context.map(named).flatMap((further): Rated<Term[]>[] => [
      [1, [further, ...pair(I, P)]],
      [3, [I, COLON, further, COLON, P]],
      [3, [P, further]],
    ]),
  );
}

function privateKey(words: Vocabulary): Choices<Term> {
  const { style, hash } = words;
  const typed = credentials(words);
  const salts = blob(style, s);
  const secrets = blobs(style, hashed(words, concatenations(style, typed)));
  const apart = chained(typed, (parts) => sequence(words, [phrase(salts), ...parts.map((part) => phrase(part))]));
  const salted = either([0, sequence(words, [phrase(salts), phrase(secrets)])], [2, apart]);
  const texts = concatenations(style, typed);
  const keyed = chained(allOf([salts, texts]), (parts) => mapped(arranged(parts), (order) => call("HMAC", ...order)));
  const rounds = oneOf([0, whole(1000)], [1, whole(10_000)], [2, whole(4096)], [3, whole(100_000)]);
  const stretched = mapped(
    allOf([oneOf([0, P], [1, concatenation(style, [I, COLON, P])]), only(s), rounds, only(whole(hashLength(hash)))]),
    (parts) => call("PBKDF2", ...parts),
  );
  const unstyled = style.rarity === 0 ? stretched : oneOf<Term>();
  return either([0, asNumber(words, hashed(words, salted))], [5, keyed], [5, unstyled]);
}

function scrambler(words: Vocabulary): Choices<Term> {
  const { style } = words;
  const [ofA, ofB] = [phrase(number(style, A)), phrase(number(style, B))];
  const inputs = either([0, sequence(words, [ofA, ofB])], [4, sequence(words, [ofB])]);
  const digests = remembered(hashed(words, inputs));
  const cut = (length: number) => mapped(digests, (term) => call("FIRST", term, whole(length)));
  // RFC 2945 takes 32 bits of H(B).
  const ofRfc2945 = only<Term>(call("FIRST", H(number(style, B)), whole(4)));
  return either([0, asNumber(words, digests)], [3, ofRfc2945], [5, cut(4)], [5, cut(16)]);
}

function sessionKey(words: Vocabulary): Choices<Term> {
  const { style, context } = words;
  const secret = number(style, S);
  const labels = context.map((name): Rated<Term> => [0, named(name)]);
  const lengths = oneOf([0, whole(32)], [1, whole(16)], [1, whole(64)], [2, whole(20)]);
  const expansion = allOf([only(secret), oneOf([0, EMPTY], [1, u], [1, s]), oneOf([0, EMPTY], ...labels), lengths]);
  const company = oneOf<Term[]>(
    [2, [s]],
    [2, [number(style, A), number(style, B)]],
    ...labels.map(([, label]): Rated<Term[]> => [0, [label]]),
  );
  const keyed = chained(concatenations(style, company), (other) => arranged([secret, other]));
  return either<Term>(
    [0, hashed(words, only(secret))],
    [1, style.rarity === 0 ? only(S) : oneOf()],
    [2, oneOf<Term>([0, call("INTERLEAVE", secret)], [0, call("MGF1", secret)])],
    [3, hashed(words, sequence(words, [phrase(secret), company]))],
    [3, mapped(expansion, (parts) => call("HKDF", ...parts))],
    [4, mapped(keyed, (parts) => call("HMAC", ...parts))],
    [4, mapped(allOf([hashed(words, only(secret)), lengths]), (parts) => call("FIRST", ...parts))],
    [5, mapped(lengths, (length) => call("FIRST", secret, length))],
  );
}

function groupPhrase(style: Style): Phrase {
  const generators = generator(style, false);
  const mixed = (inner: Style) => mapped(generator(inner, false), (each) => xor(H(number(inner, N)), H(each)));
  const hashes = either([0, mixed(style)], [1, style.rarity > 0 ? mixed({ rarity: 0 }) : oneOf()]);
  const single = either<Term>(
    [0, hashes],
    [3, mapped(hashes, (term) => call(isHex(style) ? "TRIM" : "MIN", term))],
    // The ^ of the SRP papers, taken for a power.
    [3, only(call("POW", H(N), H(g)))],
    [4, only(H(xor(N, g)))],
    [5, mapped(generators, (each) => H(concatenation(style, [number(style, N), each])))],
  );
  return either(
    [0, phrase(blobs(style, single))],
    [3, phrase(number(style, N), generators)],
    [3, phrase(blob(style, H(number(style, N))), blobs(style, mapped(generators, H)))],
  );
}

type Role = "group" | "name" | "salt" | "A" | "B" | "M1" | "more";

function phrasesOf(style: Style): Record<Role, Phrase> {
  const names = oneOf([0, H(I)], [3, H(call("LOWER", I))], [3, H(call("UPPER", I))]);
  return {
    group: groupPhrase(style),
    name: phrase(either([0, blobs(style, names)], [1, only(I)])),
    salt: phrase(blobs(style, oneOf([0, s], [2, H(s)]))),
    A: phrase(number(style, A)),
    B: phrase(number(style, B)),
    M1: phrase(blob(style, M1)),
    more: phrase(either([0, only(number(style, v))], [0, blob(style, u)])),
  };
}

/** Each subset of the roles. One is the rarer, the more it differs from the nearest of the usual ones. */
function subsets(roles: readonly Role[], usual: readonly Rated<readonly Role[]>[]): Choices<Role[]> {
  const all = roles.reduce<Role[][]>((sets, role) => sets.flatMap((set) => [[...set, role], set]), [[]]);
  const distance = (one: readonly Role[], other: readonly Role[]) =>
    roles.filter((role) => one.includes(role) !== other.includes(role)).length;
  const rarity = (set: Role[]) =>
    Math.min(...usual.map(([own, other]) => own + 2 * distance(set, other))) + (set.includes("more") ? 2 : 0);
  return remembered(oneOf(...all.map((set): Rated<Role[]> => [rarity(set), set])));
}

const LONG: readonly Role[] = ["group", "name", "salt", "A", "B"];

/** A hash of some of the login's values and a key, or a MAC of them under that key. */
function proof(words: Vocabulary, roles: Choices<Role[]>, takesContext: boolean): Choices<Term> {
  const { style, context } = words;
  const phrases = phrasesOf(style);
  const further = context
    .map(named)
    .map((term) =>
      either<readonly Term[]>([+!takesContext, oneOf([0, [term]], [1, [H(term)]])], [+takesContext, NOTHING]),
    );
  const secret = number(style, S);
  const keys = remembered(either([0, blobs(style, oneOf([0, K], [4, H(secret)], [4, H(K)]))], [1, only(secret)]));
  const contents = remembered(
    mapped(roles, (set) => {
      const cut = set.filter((role) => LONG.indexOf(role) >= 0 && LONG.indexOf(role) < LONG.indexOf("A")).length;
      const listed = set.map((role) => phrases[role]).toSpliced(cut, 0, ...further);
      return { keyLast: sequence(words, [...listed, phrase(keys)]), keyless: sequence(words, listed) };
    }),
  );
  const macs = chained(contents, ({ keyless }) =>
    chained(keys, (key) => mapped(keyless, (text) => call("HMAC", key, text))),
  );
  return either(
    [
      0,
      hashed(
        words,
        chained(contents, ({ keyLast }) => keyLast),
      ),
    ],
    [2, macs],
  );
}

const GRAMMAR: Record<Step, (words: Vocabulary) => Choices<Term>> = {
  k: multiplier,
  x: privateKey,
  u: scrambler,
  K: sessionKey,
  M1: (words) =>
    proof(
      words,
      subsets(
        [...LONG, "more"],
        [
          [0, LONG],
          [0, ["A", "B"]],
          [2, ["name"]],
          [2, ["salt"]],
        ],
      ),
      true,
    ),
  M2: (words) =>
    proof(
      words,
      subsets(
        [...LONG, "M1"],
        [
          [0, ["A", "M1"]],
          [2, ["B", "M1"]],
          [2, ["A", "B"]],
          [3, LONG],
        ],
      ),
      false,
    ),
};

const built = new Map<string, Choices<Term>>();

/** Every formula for the step that the grammar of docs/srp.md gives in one style. */
export function formulasFor(step: Step, words: Vocabulary): Choices<Term> {
  const key = JSON.stringify([step, words]);
  const formulas = built.get(key) ?? remembered(GRAMMAR[step](words), MOST_KEPT);
  built.set(key, formulas);
  return formulas;
}
