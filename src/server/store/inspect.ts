import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { APPLICATION_ID, MIGRATIONS } from "./schema.js";
import { type Connection, openSqlite } from "./sqlite.js";

/** How long to wait for another process that has the file locked. */
export const BUSY_MS = 1000;

/** Gives the version of the connection's database `schema`, which is 0 for a new one. Refuses what is not ours to write. */
export function usableVersion(connection: Connection, schema = "main"): number {
  const number = (sql: string) => Number(Object.values(connection.prepare(sql).all()[0] ?? {})[0]);
  const version = number(`PRAGMA ${schema}.user_version`);
  const owner = number(`PRAGMA ${schema}.application_id`);
  const isNew = version === 0 && owner === 0 && number(`SELECT count(*) FROM ${schema}.sqlite_schema`) === 0;
  if (!isNew && owner !== APPLICATION_ID) throw new Error("it belongs to another program");
  if (version > MIGRATIONS.length) {
    throw new Error(`a newer release wrote it (version ${version}; this one reads up to ${MIGRATIONS.length})`);
  }
  return version;
}

/** Refuses a file without changing it. A connection that may write would fold a crashed program's log into it. */
export function inspectFile(path: string): void {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new Error("it is a folder");
  // SQLite takes a file of one byte for an empty one.
  if (stats.size === 1) throw new Error("file is not a database");
  // libsql has no read-only flag, and closes a file late unless it is detached.
  const connection = openSqlite(":memory:", { timeout: BUSY_MS });
  try {
    connection.prepare("ATTACH ? AS found").run([`${pathToFileURL(path)}?mode=ro`]);
    connection.exec("BEGIN");
    usableVersion(connection, "found");
    connection.exec("COMMIT; DETACH found");
  } finally {
    connection.close();
  }
}
