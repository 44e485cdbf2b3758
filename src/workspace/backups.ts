import { existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";

/** Makes a folder under `.mdspec` that git leaves alone, and gives its location. No symlink may lead it elsewhere. */
export function privateFolder(root: string, name: string): string {
  let location = root;
  for (const segment of [".mdspec", name]) {
    location = join(location, segment);
    mkdirSync(location, { recursive: true });
    if (realpathSync(location) !== location) throw new Error(`${location} is a symlink. Make it a real folder.`);
  }
  const ignore = join(location, ".gitignore");
  if (!existsSync(ignore)) writeFileSync(ignore, "*\n", { flag: "wx" });
  return location;
}

/** Saves a page's content under `.mdspec/backups`, never over another backup, and gives the path from the root. */
export function saveBackup(
  root: string,
  { connection, path, extension }: { connection: string; path: string; extension: string },
  content: string | Uint8Array,
  now: number,
): string {
  const folder = privateFolder(root, "backups");
  const time = new Date(now).toISOString().replace(/[-:]|\.\d+/g, "");
  // The path may come from a page's mark, so only its harmless characters are used.
  const name = [...path.replace(/\.md$|\/$/i, "").replace(/[^\p{L}\p{N}_-]+/gu, "-")].slice(-45).join("");
  for (let copy = 1;; copy++) {
    const file = `${connection.slice(0, 30)}.${name}.${time}${copy > 1 ? `-${copy}` : ""}.${extension}`;
    try {
      writeFileSync(join(folder, file), content, { flag: "wx" });
      return posix.join(".mdspec", "backups", file);
    } catch (error) {
      if ((error as { code?: string }).code !== "EEXIST") throw error;
    }
  }
}
