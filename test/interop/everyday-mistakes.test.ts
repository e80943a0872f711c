import { expect, test } from "vitest";
import { keywrap } from "../support/keywrap.js";
import { editedPython } from "./examples.js";

const LABEL = 'f"recoverable-keywrap/v1/{label}".encode()';
const SWAPPED_HKDF = { "primitives.py": { [`salt, ${LABEL}`]: `${LABEL}, salt` } };
const SIGNED_SALT = {
  "srp.py": { "encode()), salt, ": 'encode()), abs(int.from_bytes(salt, "big", signed=True)).to_bytes(32, "big"), ' },
};
/** No mistake on the list does this. */
const SALT_OF_SEVEN_BITS = { "srp.py": { "encode()), salt, ": "encode()), bytes([salt[0] & 127]) + salt[1:], " } };
const edit = (file, old, replacement) => ({ [file]: { [old]: replacement } });

const X_OF_BYTES = edit("srp.py", 'f"{account_id}:{srp_pw.hex()}".encode()', 'account_id.encode(), b":", srp_pw');
const HASHED_TWICE = edit(
  "certificates.py",
  "key.sign(signed.encode()",
  "key.sign(__import__('hashlib').sha256(signed.encode()).digest()",
);

const COMMANDS = {
  server: (folder, only) => ["server", ...only, "--start", `/usr/bin/python3 '${folder}/server.py'`],
  client: (folder, only) => ["client", ...only, "--", "/usr/bin/python3", `${folder}/adapter.py`],
  vectors: (folder, only) => ["vectors", "run", ...only, "--", "/usr/bin/python3", `${folder}/adapter.py`],
};

async function firstScreen(checks, edits) {
  const only = [...checks.flatMap((pattern) => ["--only", pattern]), "--seed", "1"];
  const { stdout } = await keywrap(COMMANDS[checks[0].split("/")[0]](editedPython(edits), only));
  expect(stdout.split("\n").length).toBeLessThanOrEqual(50);
  return stdout;
}

test.each([
  [["vectors"], /swaps HKDF's salt and info/, SWAPPED_HKDF],
  [["server/life", "server/channel", "attack/life"], /swaps HKDF's salt and info/, SWAPPED_HKDF],
  [["client/life", "client/records", "attack/life"], /swaps HKDF's salt and info/, SWAPPED_HKDF],
  [["vectors/srp-*"], /^[^;]*reads s as a signed number[^;]*$/, SIGNED_SALT],
  [["server/life", "server/change"], /s read as a signed number/, SIGNED_SALT],
  [["client/life", "client/records"], /^[^;]*reads s as a signed number[^;]*$/, SIGNED_SALT],
  [["vectors/srp-client"], /exactly when s starts with a byte of 0x80 or more/, SALT_OF_SEVEN_BITS],
  [["server/srp/login-by-rfc5054"], /g unpadded in k/, edit("srp.py", "_pad(N), _pad(G)", '_pad(N), b"\\x02"')],
  [["client/srp/leading-zero-in-a"], /does not pad g in k/, edit("srp.py", "_pad(N), _pad(G)", '_pad(N), b"\\x02"')],
  [["server/certificate/is-dated-now"], /3 hours ahead of UTC/, edit("server/issuer.py", "* 1000)", "* 1000 + 108e5)")],
  [["client/life/assertion"], /right time in seconds/, edit("client/login.py", "SECONDS) * 1000", "SECONDS)")],
  [["client/records"], /leaves the first byte out of the HMAC/, edit("wrapping.py", "(mac, body)", "(mac, body[1:])")],
  [["client/life"], /under the other user key/, edit("client/login.py", "category == site", "category != site")],
  [["client/life"], /without its first slash/, edit("channel.py", "{self.path}", "{self.path[1:]}")],
  [["client/life"], /without \/v1/, edit("channel.py", "{self.path}", "{self.path[3:]}")],
  [["server/life"], /without \/v1/, edit("channel.py", "{self.path}", "{self.path[3:]}")],
])("%j: each likely cause is %s", async (checks, cause, edits) => {
  const screen = await firstScreen(checks, edits);

  expect(screen).toMatch(/^✗ \w+\/.*\n( .*\n)*? {2}Likely cause/m);
  for (const line of screen.match(/Likely cause.*/g)) expect(line).toMatch(cause);
  expect(screen).not.toContain("General advice");
});

test.each([
  [["server/life", "server/change"], /Seen: +401 invalid-proof/, SALT_OF_SEVEN_BITS],
  [["server/http/not-cached"], /Seen: +Cache-Control: no-cache/, edit("server/listener.py", "no-store", "no-cache")],
  [["server/life"], /Seen: +\{"wsuk"/, edit("server/accounts.py", '{"WSUK"', '{"wsuk"')],
  [
    ["server/life"],
    /500 .*printed meanwhile.*AttributeError.*RUK/s,
    edit("server/accounts.py", "account.ruk", "account.RUK"),
  ],
  [
    ["client/records/each-method"],
    /With token: .*Seen: +no request reached .* in DER/s,
    edit("client/transport.py", "Encoding.DER", "Encoding.PEM"),
  ],
  [
    ["server/channel/every-route-takes-every-step"],
    /this one has to have ended/,
    edit("server/accounts.py", "    context.logins.end_account(caller.account.id)\n", ""),
  ],
  [["client/life"], /key id is that of another key/, edit("site_data.py", '"site-data"', '"site_data"')],
  [
    ["client/life"],
    /gave AES-GCM.*nonce = 0{23}1\n +aad = \w+/s,
    edit("channel.py", "{self.method} ", "{self.method}:"),
  ],
  [["vectors/stretch/ordinary"], /K1 = \w{64}\n +K2 = \w{64}/, edit("stretching.py", "k2 + ", "k2[::-1] + ")],
])("%j: with no cause to name, it shows %s", async (checks, seen, edits) => {
  const screen = await firstScreen(checks, edits);

  expect(screen).toMatch(seen);
  expect(screen).not.toContain("Likely cause");
});

test.each([
  [
    ["server/text/keeps-what-it-may-refuse", "server/certificate"],
    "server/certificate/verifies",
    /hashed twice/,
    HASHED_TWICE,
  ],
  [["client/life/assertion"], "client/life/assertion", /hashed twice/, HASHED_TWICE],
  [["client/text", "client/records"], "client/records/each-method", /bytes of SRPpw/, X_OF_BYTES],
  [
    ["client/life"],
    "client/life/password-change",
    /previousWSUK is the WSUK of the new record/,
    edit("client/login.py", '": previous,', '": record.wsuk,'),
  ],
  [
    ["client/life", "client/records"],
    "client/records/each-method",
    /address in place of the account ID/,
    {
      "client/device.py": {
        "policy.keys(account_id, secret, self.policy.kdf)": "policy.keys(address, secret, self.policy.kdf)",
        "policy.record(account_id,": "policy.record(address,",
      },
    },
  ],
])("%j: the screen starts with %s, and the cause %s", async (checks, lead, cause, edits) => {
  const screen = await firstScreen(checks, edits);

  expect(/^✗ (\w+\/\S+)/m.exec(screen)[1]).toBe(lead);
  expect(screen.match(/Likely cause.*/g)).toEqual([expect.stringMatching(cause)]);
});

test("codes that go to the account ID are one cause", async () => {
  const edits = edit("server/reset.py", "send_code(address", "send_code(account_id");
  const flags = ["--only", "server/reset/ends-*", "--mail-timeout", "4"];
  const { stdout } = await keywrap(COMMANDS.server(editedPython(edits), flags));

  expect(stdout.match(/Likely cause.*|.*went to.*/g)).toEqual([expect.stringContaining("went to the account ID")]);
});
