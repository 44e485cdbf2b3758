import { randomUUID } from "node:crypto";
import { lstatSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { privateFolder } from "../workspace/backups.ts";

const MAX_ENTRY_BYTES = 2 ** 22;

/** The reply that is kept under a key. An entry that is damaged, or is no plain file, counts as none. */
export function keptReply(root: string, key: string): string | undefined {
  try {
    const file = locate(root, key);
    const stats = lstatSync(file);
    if (!stats.isFile() || stats.size > MAX_ENTRY_BYTES) return undefined;
    const { reply } = JSON.parse(readFileSync(file, "utf8"));
    return typeof reply === "string" ? reply : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps a reply in `.mdspec/cache`. */
export function keepReply(root: string, key: string, reply: string): void {
  const file = locate(root, key);
  // Renamed into place, so that a symlink there is replaced rather than followed.
  const draft = `${file}.${randomUUID()}`;
  writeFileSync(draft, JSON.stringify({ reply }), { flag: "wx" });
  renameSync(draft, file);
}

function locate(root: string, key: string): string {
  return join(privateFolder(root, "cache"), `${key}.json`);
}
