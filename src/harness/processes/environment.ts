import { isLoopback } from "../../crypto/origin.js";
import { endpointOf } from "../network/endpoint.js";

/** `::1` has no brackets, with which some libraries refuse the whole list. */
const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "::1"];
const PROXY_VARIABLE = /(?<!\bno)_proxy$/i;

/** The environment of a child: ours and `added`, with an exception for loopback from any proxy that they name. */
export function childEnvironment(added: Record<string, string>, own = process.env): NodeJS.ProcessEnv {
  const env = { ...own, ...added };
  // On macOS and Windows, a `no_proxy` alone would turn the system's proxy off for Python.
  if (!Object.entries(env).some(([name, value]) => value && PROXY_VARIABLE.test(name))) return env;
  const { KEYWRAP_URL: url } = added;
  const names = url && isLoopback(new URL(url)) ? [...LOOPBACK_NAMES, endpointOf(url).host] : LOOPBACK_NAMES;
  // Most programs know `*` only when it stands alone.
  const withLoopback = (list = "") =>
    list.trim() === "*" ? list : [...new Set([...list.split(","), ...names])].filter(Boolean).join(",");
  // Programs differ in which of the two they read.
  const { no_proxy: lower, NO_PROXY: upper } = env;
  return { ...env, no_proxy: withLoopback(lower || upper), NO_PROXY: withLoopback(upper || lower) };
}
