import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { type Command, Option } from "commander";
import { deriveAccountKeys, hashToken } from "../../crypto/account-keys.js";
import { toHex } from "../../crypto/bytes.js";
import { KEY_BYTES } from "../../crypto/derive.js";
import { deriveDomainKey } from "../../crypto/domain-keys.js";
import { originOfUrl } from "../../crypto/origin.js";
import { deriveSiteKey } from "../../crypto/site-data.js";
import { PASSWORD_KDFS, type PasswordKdf, stretch } from "../../crypto/stretch.js";
import { parseIdentity, parsePassword } from "../../crypto/text.js";
import { IV_BYTES, wrap } from "../../crypto/wrap.js";
import { UsageError } from "../../harness/base/outcomes.js";
import { printable, printableJson } from "../../report/printable.js";
import { examples, type Format, formatOption, hexOf } from "../options.js";

interface ExplainOptions {
  readonly accountId?: string;
  readonly password?: string;
  readonly kdf: PasswordKdf;
  readonly suk?: Uint8Array;
  readonly ruk?: Uint8Array;
  readonly iv?: Uint8Array;
  readonly url: string;
  readonly email?: string;
  readonly format: Format;
}

/** The inputs of spec/stretching.md#known-answers. */
const EXAMPLE = { accountId: "andré@example.org", password: "pässwörd", url: "https://example.com" };
const countingBytes = (first: number, length: number): Uint8Array => Uint8Array.from({ length }, (_, i) => first + i);

/** Reads a line from the terminal without showing it, or from a pipe. */
async function promptForPassword(): Promise<string> {
  const terminal = Boolean(process.stdin.isTTY);
  const noEcho = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: noEcho, terminal });
  if (terminal) process.stderr.write("Password: ");
  const { value } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (terminal) process.stderr.write("\n");
  if (value === undefined) throw new UsageError("No password was given. Use --password, or type it at the prompt.");
  return value;
}

async function computeValues(options: ExplainOptions): Promise<Record<string, string>> {
  const { kdf, suk: SUK = countingBytes(0, KEY_BYTES), iv: IV = countingBytes(0xa0, IV_BYTES), ruk: RUK } = options;
  const accountId = parseIdentity(options.accountId ?? EXAMPLE.accountId);
  const email = parseIdentity(options.email ?? accountId);
  const origin = originOfUrl(options.url);
  const typed = options.password ?? (options.accountId === undefined ? EXAMPLE.password : await promptForPassword());

  const stretched = await stretch(accountId, parsePassword(typed), kdf);
  const keys = deriveAccountKeys(stretched.C);
  const secure = deriveDomainKey({ category: "secure", userKey: SUK }, email, origin);
  const { key, keyId } = deriveSiteKey(secure);
  const bytes = {
    ...stretched,
    ...keys,
    "H(S1)": hashToken(keys.S1),
    SUK,
    IV,
    WSUK: await wrap(keys, IV, SUK, "hmac"),
    SDK: secure.domainKey,
    key,
    keyId,
    ...(RUK && { RUK, RDK: deriveDomainKey({ category: "recoverable", userKey: RUK }, email, origin).domainKey }),
  };
  const hex = Object.entries(bytes).map(([name, value]) => [name, toHex(value)]);
  return { accountId, kdf, email, origin, ...Object.fromEntries(hex) };
}

async function explain(options: ExplainOptions): Promise<void> {
  const values = await computeValues(options);
  const lines = Object.entries(values).map(([name, value]) => `${name.padEnd(10)} ${printable(value)}\n`);
  process.stdout.write(options.format === "json" ? printableJson(values) : lines.join(""));
}

export function define(command: Command): void {
  command
    .option("--account-id <id>", "as typed; without it, the account and password of the spec's known answers")
    .option("--password <password>", "as typed; without it, a prompt or a line of standard input")
    .addOption(new Option("--kdf <name>", "the KDF").choices(PASSWORD_KDFS).default("standard"))
    .option("--suk <hex>", "the Secure user key (default: 00 01 … 1f)", hexOf(KEY_BYTES))
    .option("--iv <hex>", "the wrap's IV (default: a0 a1 … af)", hexOf(IV_BYTES))
    .option("--ruk <hex>", "the Recoverable user key, to get an RDK too", hexOf(KEY_BYTES))
    .option("--url <url>", "a page of the site", EXAMPLE.url)
    .option("--email <address>", "the address presented to the site (default: the account ID)")
    .addOption(formatOption())
    .addHelpText("after", examples("keywrap explain", "keywrap explain --account-id ann@example.org --kdf test"))
    .action(explain);
}
