import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { keywrapJson } from "../support/keywrap.js";

// Their servers are not installed. This shows that each adapter drives its real client, through the proxy alone.
describe.each([
  ["etebase", "POST /api/v1/authentication/signup/"],
  ["standard-notes", "POST /v1/users"],
])("the adapter for %s", (example, create) => {
  test("asks for an account, and gets no pass from a server that refuses", async () => {
    const requests = [];
    const server = createServer(({ method, url }, response) => {
      requests.push(`${method} ${url}`);
      response.writeHead(403, { "content-type": "application/json" }).end('{"error": {"message": "closed"}}');
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close().closeAllConnections());
    await once(server, "listening");
    const flags = ["--smtp-port", "0", "--jobs", "1", "--only", "system/life/ordinary-use"];
    const adapter = ["node", `examples/${example}/adapter.js`];
    const { json } = await keywrapJson([
      "system",
      `http://127.0.0.1:${server.address().port}`,
      ...flags,
      "--",
      ...adapter,
    ]);
    expect(json.checks).toMatchObject([{ status: "failed", message: expect.stringContaining("`create` was refused") }]);
    expect(requests).toContain(create);
  });
});
