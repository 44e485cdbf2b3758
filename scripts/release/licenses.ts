// The licences of the npm packages whose code is in a bundle.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { ROOT } from "./shell.ts";

/** One entry of the notices. */
export function notice(heading: string, text: string): string {
  return `${"=".repeat(80)}\n${heading}\n\n${text.replaceAll("\r\n", "\n").trim()}\n\n`;
}

/** The notices for the packages that hold these files, by name. The project's own files are passed over. */
export function thirdPartyLicenses(files: Iterable<string>): string {
  const folders = new Set([...files].filter((file) => !isOwn(file)).map(packageFolder));
  const notices = new Set([...folders].map(noticeOf));
  return `mdspec contains code from these npm packages.\n\n${[...notices].sort().join("")}`;
}

function isOwn(file: string): boolean {
  return /^(main\.ts$|(src|scripts)[\\/])/.test(relative(ROOT, file));
}

function manifestIn(folder: string): { name?: string; version?: string; license?: string; author?: unknown } {
  const path = join(folder, "package.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

function packageFolder(file: string): string {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    // Deno's cache keeps a package in NAME/VERSION. Its subfolders may have a package.json of their own.
    const { version } = manifestIn(folder);
    if (version && basename(folder).startsWith(version)) return folder;
  }
  throw new Error(`${file} is bundled, but belongs to no package, so its licence is unknown.`);
}

function noticeOf(folder: string): string {
  const { name, version, license, author } = manifestIn(folder);
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => entry.name).sort().map((file) => readFileSync(join(folder, file), "utf8"));
  if (texts.length === 0) {
    if (!license) throw new Error(`${name} ${version} is bundled, but states no licence.`);
    const owner = typeof author === "object" ? (author as { name: string }).name : author;
    texts.push(`The package names its licence, ${license}, and has no copy of it.${owner ? ` Author: ${owner}` : ""}`);
  }
  return notice(`${name} ${version}${license ? ` (${license})` : ""}`, texts.join("\n\n"));
}
