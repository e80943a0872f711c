import { connect } from "node:net";

export function endpointOf(url: string): { host: string; port: number } {
  const { hostname, port, protocol } = new URL(url);
  return { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || (protocol === "https:" ? 443 : 80)) };
}

export function isListening(url: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ ...endpointOf(url), timeout: 1000 });
    const answer = (listening: boolean) => () => {
      socket.destroy();
      resolve(listening);
    };
    socket.on("connect", answer(true)).on("error", answer(false));
    // The timer also fires when it was this process that was busy.
    socket.on("timeout", () => setImmediate(answer(false)));
  });
}
