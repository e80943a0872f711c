import { NOT_UTF8 } from "./identities.js";
import { raw, writeJson } from "./json-text.js";
import { anyOf, type Classes, mapClasses, membersOf } from "./rule.js";

/** Each of these gives whole bodies that a receiver has to refuse, made from an honest one. */
export type BodyRule = (honest: object) => Classes;

export const nonObjects: BodyRule = (honest) => ({
  nothing: raw(""),
  "white space alone": raw(" \n"),
  "JSON null": null,
  "an empty array": [],
  "the object inside an array": [honest],
  "the object as a string": JSON.stringify(honest),
  "a scalar": anyOf([0, 1, true, false]),
  "no JSON": raw("{accountId:"),
});

/** The body with one more member, written as it stands. */
function withMember(honest: object, ...member: (string | Uint8Array)[]) {
  const text = JSON.stringify({ ...honest, "x-pad": 0 });
  return raw(text.slice(0, -1), ",", ...member, "}");
}

export const nonJson: BodyRule = (honest) => {
  const text = JSON.stringify(honest);
  const after = (...tails: string[]) => anyOf(tails.map((tail) => raw(text, tail)));
  const members = (...texts: string[]) => anyOf(texts.map((member) => withMember(honest, member)));
  const values = (...texts: string[]) => members(...texts.map((value) => `"x":${value}`));
  return {
    "text after the object": after("x", " x", "\nx"),
    "a second value after the object": after("{}", "\n{}", " null"),
    "a closing bracket after the object": after("}", "]"),
    "a zero byte after the object": after("\0", "\0x"),
    "an object that is not closed": raw(text.slice(0, -1)),
    "a comma before the closing brace": members(""),
    "a stray or missing comma": values("[1,]", "[,1]", "[1 2]", '1 "y":2', '1,,"y":2'),
    "a comment": anyOf([raw("/**/", text), raw(text, "//"), withMember(honest, '/**/"x":1'), raw("#\n", text)]),
    "single quotes": members("'x':1", `"x":'y'`),
    "a word without quotes": members("x:1", '"x":y'),
    "another sign for the colon or the comma": members('"x"=1', '"x":1;"y":2'),
    "NaN or Infinity": values("NaN", "Infinity", "-Infinity"),
    "a number with a leading zero": values("01", "-01"),
    "a number that JSON does not have": values("+1", ".5", "1.", "0x10", "1e", "-", "1_0", "1f", "1\u0661"),
    "a literal that JSON does not have": values("True", "NULL", "undefined", "nul"),
    "a bare control character in a string": values('"\n"', '"\t"', '"\0"', '"\x1f"'),
    "an escape that JSON does not have": values('"\\x41"', `"\\'"`, '"\\a"', '"\\U0041"'),
    "a malformed \\u escape": values('"\\u+041"', '"\\u-041"', '"\\u41"', '"\\u00g1"', '"\\u004\u0661"'),
    "white space that JSON does not have": anyOf(
      [..."\f\v\u00a0\u2028\x1f"].flatMap((space) => [
        raw(space, text),
        raw(text, space),
        withMember(honest, `${space}"x":1`),
      ]),
    ),
  };
};

export const nonUtf8: BodyRule = (honest) => {
  const inValues = mapClasses(NOT_UTF8, (bytes) => withMember(honest, '"x":"', bytes as Buffer, '"'));
  const everyKind = Object.values(NOT_UTF8).flatMap(membersOf) as Buffer[];
  const utf16 = () => Buffer.from(JSON.stringify(honest), "utf16le");
  return {
    ...Object.fromEntries(Object.entries(inValues).map(([what, bodies]) => [`${what} in an unknown field`, bodies])),
    "bytes that are no UTF-8 in a key": anyOf(everyKind.map((bytes) => withMember(honest, '"', bytes, '":1'))),
    "a character that is cut short after the object": raw(writeJson(honest), Uint8Array.of(0xe7, 0x94)),
    "UTF-16": anyOf([raw(utf16()), raw(utf16().swap16())]),
  };
};
