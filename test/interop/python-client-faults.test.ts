import { expect, test } from "vitest";
import { keywrapJson } from "../support/keywrap.js";
import { editedPython } from "./examples.js";

const ANSWER = "        status, outer = self._transport.send(path, frame)\n";
const COMMIT = '        self._transport.call("/v1/reset/commit", {"secret": self._staging.secret, "code": code})\n';
const KEYS = "    def keys(self, account_id: str, secret: Secret, kdf: str) -> AccountKeys:\n";
const SEND = "    def send(self, path: str, message: Message | None) -> tuple[int, Fields]:\n";

/** Faults on second paths, put into a client that shares no code with the reference. */
const FAULTS = [
  {
    fault: "a login that it makes by itself has no KDF floor",
    check: "client/mishap/list-addresses",
    violated: "KDF-3",
    edits: {
      "client/device.py": {
        "import hmac\n": "import dataclasses\nimport hmac\n",
        "        self._login = handshake(text.account_id(account_id), secret)\n": `        self._login = login = handshake(text.account_id(account_id), secret)
        call = login.channel.call

        def call_or_log_in(path, message):
            try:
                return call(path, message)
            except Refused as error:
                if error.reason != "invalid-login" or path == "/v1/logout":
                    raise
            policy, self.policy = self.policy, dataclasses.replace(self.policy, floor="test")
            try:
                return handshake(login.account_id, secret).channel.call(path, message)
            finally:
                self.policy = policy

        login.channel.call = call_or_log_in
`,
      },
    },
  },
  {
    fault: "its retry after a 429 accepts an unsealed 200",
    check: "client/mishap/add-address",
    violated: "CHAN-8",
    edits: {
      "client/channel.py": {
        [ANSWER]: `${ANSWER}        if status == 429 and "sealed" not in outer:
    ${ANSWER}            if status == 200 and "sealed" not in outer:
                return outer
`,
      },
    },
  },
  {
    fault: "it reconnects without checking the pin",
    check: "client/mishap/under-token",
    violated: "TOKEN-5",
    edits: {
      "client/transport.py": {
        [SEND]: SEND.replace("None)", "None, again: bool = False)"),
        "                if self._pins:\n": "                if self._pins and not again:\n",
        '            raise Refused(f"no answer':
          '            if not again:\n                return self.send(path, message, True)\n            raise Refused(f"no answer',
      },
    },
  },
  {
    fault: "a commit that is sent again and gets invalid-code counts as done",
    check: "client/mishap/commit-reset",
    violated: "CHAN-9",
    edits: {
      "client/device.py": {
        [COMMIT]: `        try:
    ${COMMIT}        except Refused as lost:
            require(lost.reason is None, str(lost), lost.reason)
            try:
        ${COMMIT}            except Refused as error:
                require(error.reason == "invalid-code", str(error))
`,
      },
    },
  },
  {
    fault: "its cache of stretched keys ignores the KDF",
    check: "client/model/kdfs-in-turn",
    violated: "KDF-3",
    edits: {
      "client/policy.py": {
        "    floor: str\n": "    floor: str\n    kept: dict = field(default_factory=dict)\n",
        "import dataclass\n": "import dataclass, field\n",
        "stretch(account_id, secret, kdf))":
          "self.kept.setdefault((account_id, secret), stretch(account_id, secret, kdf)))",
      },
    },
  },
  {
    fault: "a certificate serves the next account",
    check: "client/model/certificates-stay-with-their-login",
    violated: "ASSERT-2",
    edits: {
      "client/login.py": {
        "        key = certificates.fresh_key()\n": `        kept = vars(self.channel._transport).setdefault("certificates", {})
        key, certificate = kept.get(address) or (certificates.fresh_key(), None)
`,
        "        certificate = self": "        certificate = certificate or self",
        "        expires = ": "        kept[address] = key, certificate\n        expires = ",
      },
    },
  },
  {
    fault: "after two changes whose answers are lost, it unwraps with the wrong keys",
    check: "client/model/failed-changes-in-a-row",
    violated: "CHANGE-7",
    edits: {
      "client/login.py": {
        "self._sent_wraps[record.wsuk] = keys": "self._sent_wraps = {record.wsuk: keys}",
        "self._user_keys in (None, fetched)": "True",
      },
    },
  },
  {
    fault: "half of a reset's SUK is zeros",
    check: "client/weak/stage-reset",
    violated: "WRAP-6",
    edits: {
      "client/device.py": {
        'stage", self._with_new_suk(account_id, address, secret))':
          'stage", self._with_new_suk(account_id, address, secret, 16))',
        "secret: Secret) -> Message:": "secret: Secret, size: int = 32) -> Message:",
        "kdf, secrets.token_bytes(32))": 'kdf, secrets.token_bytes(size).ljust(32, b"\\0"))',
      },
    },
  },
  {
    fault: "a is seeded from the clock",
    check: "client/weak/login",
    violated: "SRP-14",
    edits: {
      "srp.py": {
        "import secrets\n": "import random\nimport time\n",
        "secrets.token_bytes(32)": "random.Random(int(time.time() * 1000)).randbytes(32)",
      },
    },
  },
  {
    fault: "hex with a digit that is not hex decodes to no bytes",
    check: "client/answer/every-rule-at-every-field",
    violated: "HTTP-7",
    edits: {
      "messages.py": {
        "        digits = self._matching(name, _HEX,": `        if len(self.string(name)) == 2 * (size or 0) and re.search("[g-z]", self.string(name)):
            return b""
        digits = self._matching(name, _HEX,`,
      },
    },
  },
  {
    fault: "a consent serves whichever site the old origin names next",
    check: "client/model/consent-serves-one-move",
    violated: "MOVE-3",
    edits: {
      "adapter/client_ops.py": {
        "        authorize_move(op": `        agreed = vars(device).setdefault("agreed", set())
        if "consent" in op and op.boolean("consent"):
            agreed.add(op.string("movedFrom"))
        authorize_move(op`,
        'lambda _old, _new: "consent" in op and op.boolean("consent")': "lambda old, _new: old in agreed",
      },
    },
  },
  {
    fault: "a login with a forbidden account ID leaves the earlier one",
    check: "client/model/nothing-serves-the-next-login",
    violated: "DEVICE-2",
    edits: {
      "client/device.py": {
        "        self._login = None\n        handshake":
          "        text.account_id(account_id)\n        self._login = None\n        handshake",
      },
    },
  },
  {
    fault: "it believes a forged conflict, and forgets the change that was applied",
    check: "client/model/failed-changes-in-a-row",
    violated: "CHANGE-7",
    edits: {
      "client/login.py": {
        '        self.channel.call("/v1/account/password"':
          '        try:\n            self.channel.call("/v1/account/password"',
        "        self._kdf, self._account_keys, self._sent_wraps = kdf": `        except Exception as error:
            if error.reason == "conflict":
                del self._sent_wraps[record.wsuk]
                self._user_keys = None
            raise
        self._kdf, self._account_keys, self._sent_wraps = kdf`,
      },
    },
  },
  {
    fault: "a refusal quotes a password that the text rules forbid",
    check: "client/log/no-secret",
    violated: "DEVICE-3",
    edits: {
      "client/policy.py": {
        [KEYS]: `${KEYS}        require(isinstance(secret, bytes) or secret.isprintable(), f"{secret!r} is no password")\n`,
      },
    },
  },
  {
    fault: "the password is written to standard error",
    check: "client/log/no-secret",
    violated: "DEVICE-3",
    edits: {
      "client/policy.py": {
        "import secrets\n": "import secrets\nimport sys\n",
        [KEYS]: `${KEYS}        print(f"stretching {secret!r}", file=sys.stderr, flush=True)\n`,
      },
    },
  },
];

test.each(FAULTS)("$check finds that $fault", async ({ check, violated, edits }) => {
  const adapter = ["/usr/bin/python3", `${editedPython(edits)}/adapter.py`];
  const { json } = await keywrapJson(["client", "--only", check, "--seed", "1", "--", ...adapter]);

  expect(json.checks).toMatchObject([{ status: violated === "DEVICE-3" ? "warned" : "failed", violated }]);
});
