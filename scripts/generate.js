// Writes the files that follow from others. Tests fail when one of them has drifted.
import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { messageTypes } from "./message-types.js";
import { messageValidators } from "./message-validators.js";

writeFileSync("src/protocol/messages.ts", await messageTypes());
writeFileSync("src/protocol/validators.ts", messageValidators());
execSync("npm run build", { stdio: "inherit" });
// These read the build.
const { openApi } = await import("./openapi.js");
const { commandReference } = await import("./command-reference.js");
writeFileSync("spec/openapi.json", openApi());
writeFileSync("docs/commands.md", await commandReference());
execSync("node dist/src/cli/main.js vectors generate --out vectors", { stdio: "inherit" });
