import { expect, test } from "vitest";
import { keywrapJson } from "../support/keywrap.js";
import { editedPython } from "./examples.js";

/** Runs one check on an edited copy of the Python server. */
async function judgeEdited(check, file, edits) {
  const start = `exec /usr/bin/python3 '${editedPython({ [`server/${file}`]: edits })}/server.py'`;
  return (await keywrapJson(["server", "--start", start, "--restart", "--only", check, "--seed", "1"])).json;
}

test("SIGKILL shows a record that is replaced in two commits", async () => {
  const { checks, verdict } = await judgeEdited("server/model/kills", "store.py", {
    "import threading\n": "import threading\nimport time\n",
    'codes and staged resets."""\n': `codes and staged resets."""
        self._db.execute("UPDATE accounts SET credentials = ? WHERE id = ?", (_dump(credentials), account_id))
        self._db.commit()
        time.sleep(0.2)
`,
  });

  expect(checks).toMatchObject([{ status: "warned", violated: "STORE-5" }]);
  expect(checks[0].message).toContain("the server is killed");
  expect(verdict.exitCode).toBe(0);
});

test("a restart shows logins that were saved, and whose ending was not", async () => {
  const { checks } = await judgeEdited("server/model/restarts", "context.py", {
    "import hmac\n": "import hmac\nimport pickle\n",
    "    def close(self) -> None:\n": `        self._saved = folder / "logins"
        if self._saved.exists():
            self.logins._entries, self.logins._ids_by_account = pickle.loads(self._saved.read_bytes())
        self._every, add = {}, self.logins.add
        self.logins.add = lambda *login: self._remember(add(*login))

    def _remember(self, login_id):
        self._every[login_id] = self.logins._entries[login_id]
        return login_id

    def close(self) -> None:
        for login_id, entry in self._every.items():
            if login_id not in self.logins._entries:
                self.logins._entries[login_id] = entry
                self.logins._ids_by_account.setdefault(entry[0], []).append(login_id)
        self._saved.write_bytes(pickle.dumps((self.logins._entries, self.logins._ids_by_account)))
`,
  });

  expect(checks).toMatchObject([{ status: "failed", expected: "invalid-login" }]);
  expect(checks[0].message).toContain("the server restarts");
});
