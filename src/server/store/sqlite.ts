import { createRequire } from "node:module";
import type Libsql from "libsql";

export type Connection = Libsql.Database;
export type Statement = Libsql.Statement;

/** Loads the native module only now, so that a command which opens no database also runs where it is missing. */
export function openSqlite(path: string, options?: Libsql.Options): Connection {
  const Database: typeof Libsql = createRequire(import.meta.url)("libsql");
  return new Database(path, options);
}
