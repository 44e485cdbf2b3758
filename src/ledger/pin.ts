// The Deno binary may not ask whether a process lives. It can hold a file with a lock of the system's, which ends
// with the process. Node has no such lock, and needs none.
import process from "node:process";

interface Lockable {
  lockSync(exclusive: boolean): void;
  tryLockSync(exclusive: boolean): boolean;
  close(): void;
}

function open(location: string): Lockable | undefined {
  return (globalThis as { Deno?: { openSync(path: string): Lockable } }).Deno?.openSync(location);
}

/** Pins a file until the result is closed or the process ends; undefined where that cannot be done. */
export function pin(location: string): { close(): void } | undefined {
  // There a lock would keep even its holder from writing the file.
  if (process.platform === "win32") return undefined;
  let file: Lockable | undefined;
  try {
    file = open(location);
    file?.lockSync(true);
    return file;
  } catch {
    file?.close();
    return undefined;
  }
}

/** Whether a process pins a file; undefined where that cannot be known. */
export function isPinned(location: string): boolean | undefined {
  let file: Lockable | undefined;
  try {
    file = open(location);
    return file && !file.tryLockSync(true);
  } catch {
    return undefined;
  } finally {
    file?.close();
  }
}
