import { randomUUID } from "node:crypto";
import { openSync, readFileSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ifReadable, openFilesOf } from "./process-table.js";

/**
 * What a command's processes inherit, and by which a daemon among them is known. It is both a variable and an open
 * file, since some daemons overwrite their environment and others close their files.
 */
export class Mark {
  readonly #id = randomUUID();
  readonly env = { KEYWRAP_MARK: this.#id };

  /** The caller closes it. */
  openFile(): number {
    const path = join(tmpdir(), `keywrap-${this.#id}`);
    const fd = openSync(path, "wx");
    unlinkSync(path);
    return fd;
  }

  isOn(pid: number): boolean {
    if (openFilesOf(pid).some((path) => path.includes(this.#id))) return true;
    return Boolean(ifReadable(() => readFileSync(`/proc/${pid}/environ`).includes(`KEYWRAP_MARK=${this.#id}`)));
  }
}
