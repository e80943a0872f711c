import { expect, test } from "vitest";
import { SeededRandom } from "../../../../src/harness/base/seeded-random.js";
import { findAnyEncoded } from "../../../../src/harness/search/encodings.js";

const bytes = Buffer.from("000a27415cff80e1d2c3b4a596877869", "hex");

test.each([
  ["hex", bytes.toString("hex").toUpperCase()],
  ["base64", Buffer.concat([Buffer.from("x"), bytes]).toString("base64")],
  ["a list of numbers", "<Buffer 00 0a 27 41 5c ff 80 e1 d2 c3 b4 a5 96 87 78 69>"],
  ["a list of numbers", `[${bytes.join(" ")}]`],
  ["backslash escapes", String.raw`b"\x00\n'A\\\xff\x80\xe1\xd2\xc3\xb4\xa5\x96\x87xi"`],
])("one secret among many is found as %s, at the very end of a text", async (encoding, text) => {
  const random = new SeededRandom(encoding);
  const secrets = [...Array.from({ length: 200 }, () => ({ bytes: random.bytes(16) })), { bytes }];
  expect(await findAnyEncoded(Buffer.from(random.hex(150_000) + text), secrets)).toEqual([{ bytes, encoding }]);
});
