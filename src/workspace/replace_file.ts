import { randomUUID } from "node:crypto";
import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Writes a file in one step: a reader sees the old content or the new. `durable` makes that outlast a power cut. */
export function replaceFile(location: string, content: string | Uint8Array, { durable = false } = {}): void {
  const draft = join(dirname(location), `.mdspec-${randomUUID()}.tmp`);
  const file = openSync(draft, "wx");
  try {
    try {
      writeFileSync(file, content);
      if (durable) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(draft, location);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
  if (durable) flushFolder(dirname(location));
}

function flushFolder(location: string): void {
  let folder: number | undefined;
  try {
    folder = openSync(location, "r");
    fsyncSync(folder);
  } catch {
    // Windows and some network file systems cannot flush a folder.
  } finally {
    if (folder !== undefined) closeSync(folder);
  }
}
