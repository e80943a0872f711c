import { closeSync, existsSync, openSync } from "node:fs";
import { resolve } from "node:path";
import { ProblemError } from "../../protocol/problems.js";
import { StartupError } from "../errors.js";
import { BUSY_MS, inspectFile, usableVersion } from "./inspect.js";
import { APPLICATION_ID, MIGRATIONS } from "./schema.js";
import { type Connection, openSqlite, type Statement } from "./sqlite.js";

export const IN_MEMORY = ":memory:";
const STORAGE_FAULT = /^SQLITE_(FULL|IOERR|BUSY|READONLY|CANTOPEN)/;

type Value = string | number | null;

const codeOf = (error: unknown): string => (error instanceof Error && "code" in error ? String(error.code) : "");

function connect(path: string): Connection {
  if (path === IN_MEMORY) return openSqlite(path);
  // SQLite would make the file readable by all, and gives its journal the same mode.
  if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
  inspectFile(path);
  // An absolute path is never taken for a URL.
  return openSqlite(resolve(path), { timeout: BUSY_MS });
}

/** A SQLite file at the current version of the schema. */
export class Database {
  readonly #connection: Connection;
  readonly #statements = new Map<string, Statement>();

  constructor(path: string) {
    try {
      this.#connection = connect(path);
      this.#upgrade();
    } catch (error) {
      throw new StartupError(`Cannot use the database ${path}`, error);
    }
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#prepare(sql).all(values) as Row[];
  }

  run(sql: string, ...values: Value[]): void {
    this.#prepare(sql).run(values);
  }

  /** All of `work` or none of it, and on the disk before this returns. Inside another transaction, it is part of that. */
  transaction<Result>(work: () => Result): Result {
    if (this.#connection.inTransaction) return work();
    try {
      this.#connection.exec("BEGIN IMMEDIATE");
      const result = work();
      this.#connection.exec("COMMIT");
      return result;
    } catch (error) {
      // After some faults, such as a full disk, SQLite has rolled back already.
      if (this.#connection.inTransaction) this.#connection.exec("ROLLBACK");
      if (!STORAGE_FAULT.test(codeOf(error))) throw error;
      throw new ProblemError("unavailable", "The database cannot be written, and nothing has changed", {
        cause: error,
      });
    }
  }

  /** Waits for the disk as any other write does, and changes nothing. */
  imitateWrite(): void {
    this.transaction(() => this.#connection.exec(`PRAGMA user_version = ${usableVersion(this.#connection)}`));
  }

  /** Empties the log, which still holds the records that were replaced or deleted since the last time. */
  checkpoint(): void {
    this.#connection.exec("PRAGMA wal_checkpoint(TRUNCATE)");
  }

  close(): void {
    this.#connection.close();
  }

  #prepare(sql: string): Statement {
    const statement = this.#statements.get(sql) ?? this.#connection.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  /** SQLite does not wait for the lock that this needs, which a server that starts beside this one may hold. */
  #useWriteAheadLog(): void {
    for (const deadline = performance.now() + BUSY_MS; ; ) {
      try {
        this.#connection.exec("PRAGMA journal_mode = WAL");
        return;
      } catch (error) {
        if (!codeOf(error).startsWith("SQLITE_BUSY") || performance.now() > deadline) throw error;
      }
    }
  }

  #upgrade(): void {
    this.#useWriteAheadLog();
    // Without secure_delete, a replaced record would linger in the file's free pages.
    this.#connection.exec("PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA foreign_keys = ON");
    this.transaction(() => {
      // Read under the lock, or two servers could both migrate.
      const version = usableVersion(this.#connection);
      if (version === MIGRATIONS.length) return;
      for (const migration of MIGRATIONS.slice(version)) this.#connection.exec(migration);
      this.#connection.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${MIGRATIONS.length}`);
    });
  }
}
