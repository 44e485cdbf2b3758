import { join, resolve } from "node:path";
import { textOf } from "../probe.ts";
import { type Checkout, homeOf } from "./checkout.ts";
import { runGitSync } from "./run.ts";

/** Git's settings by key, as `git config --list` spells them. */
export type Config = ReadonlyMap<string, string>;

const cache = new WeakMap<Checkout, Config>();

/** The settings in force, read once. The last value of a key wins, but the first of a remote's URLs. */
export function configOf(checkout: Checkout): Config {
  const known = cache.get(checkout);
  if (known) return known;
  const config = new Map<string, string>();
  for (const [key, value] of readSettings(checkout)) {
    if (!(key.endsWith(".url") && config.has(key))) config.set(key, value);
  }
  cache.set(checkout, config);
  return config;
}

/** Whether a setting's value means true. */
export function isEnabled(value: string | undefined): boolean {
  return /^(true|yes|on|1)$/i.test(value ?? "");
}

/** A setting that names a file or directory, as an absolute location. */
export function locationSetting(checkout: Checkout, key: string): string | undefined {
  const value = configOf(checkout).get(key);
  return value && resolve(checkout.root, value.replace(/^~(?=\/|$)/, () => homeOf(checkout.env) ?? "~"));
}

/** The user's own ignore file. */
export function excludesFileOf(checkout: Checkout): string | undefined {
  return locationSetting(checkout, "core.excludesfile") ?? userFile(checkout, "ignore");
}

const TOKEN = /\[([\w.-]+)(?:[ \t]+"((?:[^"\\\n]|\\.)*)")?\]|[#;].*|([a-z][\w-]*)[ \t]*(=(?:[^\\\n]|\\[^])*)?/gi;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", b: "\b", "\n": "" };

/** The keys and values of a file in git's config format, in order. */
export function parseConfig(text: string): [string, string][] {
  const settings: [string, string][] = [];
  let section = "";
  for (const [, heading, subsection, name, value] of text.replaceAll("\r\n", "\n").matchAll(TOKEN)) {
    if (heading) section = heading.toLowerCase() + (subsection ? `.${subsection.replace(/\\(.)/g, "$1")}` : "");
    if (name) settings.push([`${section}.${name.toLowerCase()}`, value ? parseValue(value.slice(1)) : "true"]);
  }
  return settings;
}

function parseValue(raw: string): string {
  let value = "";
  let blanks = "";
  let quoted = false;
  for (const [token, escaped] of raw.matchAll(/\\([^])|[^]/g)) {
    if (!quoted && (token === "#" || token === ";")) break;
    if (!quoted && (token === " " || token === "\t")) blanks += value && token;
    else {
      if (token === '"') quoted = !quoted;
      value += blanks + (token === '"' ? "" : escaped ? ESCAPES[escaped] ?? escaped : token);
      blanks = "";
    }
  }
  return value;
}

function readSettings(checkout: Checkout): [string, string][] {
  const { env, commonDir, gitDir } = checkout;
  const home = homeOf(env);
  const settings = [
    isEnabled(env.GIT_CONFIG_NOSYSTEM) ? undefined : env.GIT_CONFIG_SYSTEM ?? "/etc/gitconfig",
    env.GIT_CONFIG_GLOBAL === undefined ? userFile(checkout, "config") : undefined,
    env.GIT_CONFIG_GLOBAL ?? (home && join(home, ".gitconfig")),
    join(commonDir, "config"),
    join(gitDir, "config.worktree"),
  ].flatMap((file) => parseConfig((file && textOf(file)) ?? ""));
  if (!env.GIT_CONFIG_COUNT && !env.GIT_CONFIG_PARAMETERS && !settings.some(([key]) => /^include(if)?\./.test(key))) {
    return settings;
  }
  // Includes and overrides have rules of their own, which git knows best. It lists no local key when it refuses.
  const listed = runGitSync(checkout, ["config", "--list", "-z"]).text.split("\0").map((line): [string, string] => {
    const end = line.indexOf("\n");
    return end < 0 ? [line, "true"] : [line.slice(0, end), line.slice(end + 1)];
  });
  return [...settings, ...listed];
}

function userFile({ env }: Checkout, name: string): string | undefined {
  const home = homeOf(env);
  const directory = env.XDG_CONFIG_HOME || (home && join(home, ".config"));
  return directory && join(directory, "git", name);
}
