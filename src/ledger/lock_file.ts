import { randomUUID } from "node:crypto";
import { existsSync, lstatSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import process from "node:process";
import { digest } from "../sync/mark.ts";

/** The locks that this process holds. Another with its id was left by an earlier one, as happens in containers. */
const held = new Set<string>();

/** A lock as another run left it. */
export interface Holder {
  text: string;
  /** Changes whenever the holder renews. */
  sign: string;
}

/** One run's attempt on a lock file, which holds a process id, a token and a host name. */
export class LockFile {
  readonly #text = `${process.pid} ${randomUUID()} ${thisHost()}\n`;

  constructor(private readonly location: string) {}

  /** Takes the lock if it is free. */
  take(): boolean {
    const taken = createOnly(this.location, this.#text);
    if (taken) held.add(this.#text);
    return taken;
  }

  holder(): Holder | undefined {
    const stats = lstatSync(this.location, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new Error(`${this.location} is not a plain file. Delete it.`);
    try {
      const text = readFileSync(this.location, "utf8");
      return { text, sign: `${stats?.mtimeMs} ${text}` };
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      return undefined;
    }
  }

  /** Removes a dead run's lock. A second file sees to it that a slower rival does not remove the winner's new one. */
  evict({ text }: Holder, expired: boolean): boolean {
    const guard = `${this.location}.${digest(text)}`;
    const won = createOnly(guard, "");
    if (won && this.holder()?.text === text) rmSync(this.location, { force: true });
    if (won || expired) rmSync(guard, { force: true });
    return won;
  }

  /** Gives a sign of life, and says whether the lock is still this run's. */
  renew(): boolean {
    if (this.holder()?.text !== this.#text) return false;
    const now = new Date();
    utimesSync(this.location, now, now);
    return true;
  }

  release(): void {
    held.delete(this.#text);
    if (this.holder()?.text === this.#text) rmSync(this.location, { force: true });
  }
}

/** Whether a lock's process is alive; undefined where that cannot be known, or its id may have been used again. */
export function isAlive({ text }: Holder): boolean | undefined {
  const [, pid, host] = /^([1-9]\d*) \S+ (.+)\n$/.exec(text) ?? [];
  if (held.has(text)) return true;
  if (host !== thisHost()) return undefined;
  if (Number(pid) === process.pid) return false;
  try {
    process.kill(Number(pid), 0);
    return undefined;
  } catch (error) {
    // The compiled binary is not allowed to send signals, but Linux also shows its processes as files.
    const unlisted = codeOf(error) !== "EPERM" && isListed(process.pid) && !isListed(pid);
    return codeOf(error) === "ESRCH" || unlisted ? false : undefined;
  }
}

function isListed(pid: number | string): boolean {
  try {
    return existsSync(`/proc/${pid}`);
  } catch {
    return false;
  }
}

/** Empty where the runtime will not tell; such a lock can only expire. */
function thisHost(): string {
  try {
    return hostname();
  } catch {
    return "";
  }
}

function createOnly(location: string, text: string): boolean {
  try {
    writeFileSync(location, text, { flag: "wx" });
    return true;
  } catch (error) {
    // The folder goes when a run that saved nothing ends.
    if (codeOf(error) === "EEXIST" || codeOf(error) === "ENOENT") return false;
    throw error;
  }
}

function codeOf(error: unknown): string | undefined {
  return (error as { code?: string }).code;
}
