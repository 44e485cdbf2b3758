import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ConfigError, type Diagnostic, UsageError } from "../../base/diagnostic.ts";
import { restrainHeap } from "../../base/heap.ts";
import { type Config, isWithin, loadConfig, MAP_FILE } from "../../config/mod.ts";
import { INTEGRATIONS } from "../../destinations/mod.ts";
import { unfollowedFolders } from "../../layout/folder_links.ts";
import { LEFT_OUT, leftOut } from "../../layout/layout.ts";
import { Library } from "../../layout/reading/library.ts";
import { route } from "../../layout/route.ts";
import { type Files, isSpec, openWorkspace, type Workspace } from "../../workspace/mod.ts";
import type { Invocation } from "../command.ts";
import { VERSION } from "../version.ts";

const MOST_NAMED = 20;
const MANY_SPECS = 3000;

/** The repository that a command was run in. */
export interface Opened {
  workspace: Workspace;
  files: Files;
  config: Config;
  library: Library;
}

/** Reads the working tree and its configuration, leaving faults in `config.diagnostics`. */
export function readRepository({ host }: Pick<Invocation, "host">, warn?: (warning: Diagnostic) => void): Opened {
  const workspace = openWorkspace(host.cwd, host.env);
  const files = workspace.files({ exclude: outputFolders(workspace.root, host.env) });
  return opening(workspace, files, warn);
}

/** Reads the configuration of a workspace's files, as they are on disk or in the index. */
export function opening(workspace: Workspace, files: Files, warn?: (warning: Diagnostic) => void): Opened {
  const library = new Library(files, { root: workspace.root, version: () => build ??= nameBuild() }, warn);
  return { workspace, files, config: loadConfig(files, INTEGRATIONS), library };
}

let build: string | undefined;

/** Builds between two releases share a version, so the size of the bundle, or the age of the source, tells them apart. */
function nameBuild(): string {
  const { url } = import.meta;
  try {
    const location = url.startsWith("file:") ? fileURLToPath(url) : url;
    if (!location.endsWith(".ts")) return `${VERSION} ${statSync(location).size}`;
    const source = join(location, "..", "..", "..");
    const names = readdirSync(source, { recursive: true, encoding: "utf8" });
    return `${VERSION} ${Math.max(...names.map((name) => statSync(join(source, name)).mtimeMs))}`;
  } catch {
    return `${VERSION} ${url}`;
  }
}

/** Where folder destinations are told to write. What is there must not be read back as specs. */
export function outputFolders(root: string, env: Invocation["host"]["env"]): string[] {
  return Object.entries(env).flatMap(([name, value]) =>
    /^MDSPEC_(\w+_)?FOLDER_ROOT$/.test(name) && value?.trim() ? [resolve(root, value.trim())] : []
  );
}

/** Like `readRepository`, but prints warnings, and throws if the configuration has errors or there is no map. */
export function openRepository(invocation: Pick<Invocation, "host" | "output">, { needsMap = true } = {}): Opened {
  const opened = readRepository(invocation, (warning) => invocation.output.diagnostic(warning));
  const { config: { diagnostics, maps }, files, workspace } = opened;
  // No timer fires while the specs are parsed, which is when the heap grows most.
  if (files.paths.filter(isSpec).length > MANY_SPECS) restrainHeap("many specs");
  if (diagnostics.some(({ severity }) => severity === "error")) throw new ConfigError(diagnostics);
  for (const warning of files.warnings) invocation.output.warn(warning);
  for (const diagnostic of diagnostics) invocation.output.diagnostic(diagnostic);
  if (needsMap && maps.size === 0) {
    throw new UsageError(
      `no ${MAP_FILE} in ${workspace.root}, so nothing is routed anywhere. Run "mdspec init" to write one.`,
    );
  }
  for (const each of needsMap ? unfollowedFolders(opened.config, files) : []) invocation.output.diagnostic(each);
  const unread = needsMap ? leftOut(opened.config, opened.library) : [];
  if (unread.length > 0) {
    const names = unread.slice(0, MOST_NAMED).join(", ");
    const rest = unread.length > MOST_NAMED ? `, and ${unread.length - MOST_NAMED} more that "mdspec check" lists` : "";
    invocation.output.warn(`not published: ${names}${rest}. The reason: ${LEFT_OUT}`);
  }
  return opened;
}

/** A path as the user typed it, as a path from the repository's root: relative to the current folder, else to the root. */
export function repositoryPath(
  typed: string,
  cwd: string,
  { workspace: { root }, files }: Pick<Opened, "workspace" | "files">,
): string {
  const fromRoot = (location: string): string => relative(root, real(location)).replaceAll("\\", "/").normalize("NFC");
  const candidates = [resolve(cwd, typed), resolve(root, typed)].map(fromRoot).filter((path) =>
    !/^\.\.(\/|$)/.test(path) && !isAbsolute(path)
  );
  if (candidates.length === 0) throw new UsageError(`${typed} is outside the repository, ${root}.`);
  return candidates.find((path) => files.has(path) || files.isFolder(path)) ?? candidates[0];
}

/** Like `repositoryPath`, but throws unless a map publishes that spec, or a spec in that folder. */
export function namedPath(typed: string, cwd: string, opened: Opened): string {
  const { files, config } = opened;
  const path = repositoryPath(typed, cwd, opened);
  if (files.paths.some((each) => isSpec(each) && isWithin(each, path) && route(config, each).mappings.length > 0)) {
    return path;
  }
  const cure = files.has(path) ? `"mdspec explain ${path}" says why.` : "Check its spelling.";
  throw new UsageError(`${typed} is no spec that a map publishes, nor a folder of such specs. ${cure}`);
}

// The folder's links are resolved, as the root's are; the file's own name is kept.
function real(location: string): string {
  try {
    return join(realpathSync(dirname(location)), basename(location));
  } catch {
    return location;
  }
}
