import type { Mutant } from "../mutant.js";
import { weakClients } from "./clients.js";
import { weakLogins } from "./logins.js";
import { weakResets } from "./resets.js";
import { weakStores } from "./stores.js";

/** Clients and servers that give an attacker more than the access reliance sets do, or an owner less. */
export const attackMutants: readonly Mutant[] = [...weakStores, ...weakLogins, ...weakResets, ...weakClients];
