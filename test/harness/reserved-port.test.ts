import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { endpointOf } from "../../src/harness/network/endpoint.js";
import { reservePort } from "../../src/harness/network/reserved-port.js";
import { deployReference } from "../../suites/reference/server.js";
import { deploy, smallServers } from "../support/deployments.js";

test.each([
  ["a started server", () => deploy({ start: smallServers().command() })],
  ["the reference", () => deployReference()],
])("the port of %s is given out neither by the system nor to another run, until it closes", async (_, open) => {
  const deployment = await open();
  const { port } = endpointOf(deployment.url);
  expect(port).toBeLessThan(32_768);
  await expect(reservePort(() => port)).rejects.toThrow(`already in use 127.0.0.1:${port - 1})`);
  await deployment.close();
  const next = await reservePort(() => port);
  next.release();
  expect(next.port).toBe(port);
});

test("a port that another program listens on is passed over", async () => {
  const [taken, free] = [await reservePort(), await reservePort()];
  const server = createServer();
  await once(server.listen(taken.port, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  for (const { release } of [taken, free]) release();
  const draws = [taken.port, free.port];
  const given = await reservePort(() => draws.shift());
  given.release();
  expect(given.port).toBe(free.port);
});
