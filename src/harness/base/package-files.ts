import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
const MANIFEST = "keywrap-conformance/package.json";

export const TOOL: { readonly name: string; readonly version: string } = {
  name: require(MANIFEST).name,
  version: require(MANIFEST).version,
};

/** The path of something that the package ships, such as `spec`, wherever it is installed. */
export function packagePath(...parts: string[]): string {
  return join(dirname(require.resolve(MANIFEST)), ...parts);
}
