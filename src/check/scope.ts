import type { Diagnostic } from "../base/diagnostic.ts";
import { textsAt } from "../base/keys.ts";
import { type Config, folderOf, isWithin, type SpecMap } from "../config/mod.ts";
import { TEMPLATE_FOLDER } from "../config/templates/mod.ts";
import { isSiteFile } from "../generators/mod.ts";
import type { Entry } from "../layout/entry.ts";
import { identityOf, plainEnd } from "../layout/identity.ts";
import type { Library } from "../layout/reading/library.ts";
import { route } from "../layout/route.ts";
import type { Site } from "../layout/sites/mod.ts";
import { parseMarkdown } from "../markdown/mod.ts";
import { decode } from "../workspace/decode.ts";
import { type Files, foldersOf, isIndex, isMap, isSpec, SETTINGS_FILE } from "../workspace/files.ts";
import { MAX_SPEC_BYTES, readSpec, type SpecText } from "../workspace/spec.ts";
import { type Links, shortName } from "./links.ts";

/** The files that a check is narrowed to. */
export interface Focus {
  /** Paths of any kind; one that no longer exists was deleted. */
  changed: ReadonlySet<string>;
  /**
   * At least the specs whose text holds one of these lower-case ASCII words, in any letter case. With `fragments`,
   * also the files that do and end in one of `FRAGMENT_ENDINGS`.
   */
  search(words: readonly string[], fragments: boolean): string[];
  /** These specs as they were before the change, if they were there. */
  before?(paths: readonly string[]): Map<string, SpecText>;
}

/** The endings of the files, other than markdown, that sites include as text and that may include others. */
export const FRAGMENT_ENDINGS = [".txt", ".html", ".inc", ".liquid", ".snippet", ".tmpl"];

/** The frontmatter keys by which a site's links may know a page. */
const NAME_KEYS = ["id", "slug", "url", "permalink", "aliases", "alias", "redirect_from"];

/** Parsing the earlier text of more specs than this costs as much as a search. */
const FEW_EDITS = 20;

/** What a check judges. */
export interface Scope {
  specs: string[];
  /** The maps whose specs are all among `specs`. */
  maps: SpecMap[];
  /** Whether a fault of the configuration is to be told. */
  concerns(diagnostic: Diagnostic): boolean;
}

/** The specs that a change may reach. */
export interface Mentions {
  /** May link to something that changed, or claim a judged spec's key or id. */
  referrers: string[];
  /** Include something that changed. */
  includers: string[];
  /** What a site's links may call, or have called, the changed specs, beside their file names. In lower case. */
  names: string[];
}

interface Repository {
  config: Config;
  files: Files;
  library: Library;
}

/** The paths of the repository's own templates. */
export function templateFiles(files: Files): string[] {
  if (!files.isFolder(TEMPLATE_FOLDER)) return [];
  return files.namesIn(TEMPLATE_FOLDER).filter(isSpec).map((name) => `${TEMPLATE_FOLDER}/${name}`);
}

/** The changed specs, and those that a changed map, template, site's file or `mdspec.yaml` governs. With no focus: all. */
export function scopeOf({ config, files, library }: Repository, focus?: Focus): Scope {
  const all = files.paths.filter(isSpec);
  const maps = [...config.maps.values()];
  if (!focus || focus.changed.has(SETTINGS_FILE)) return { specs: all, maps, concerns: () => true };

  const { changed } = focus;
  const changedMaps = [...changed].filter(isMap);
  const templateChanged = [...changed].some((path) => isWithin(path, TEMPLATE_FOLDER));
  const isGoverned = (path: string): boolean => {
    const { map, mappings } = route(config, path);
    if (!map) return false;
    // A deleted map hands its specs to the one above.
    const remapped = changedMaps.map(folderOf).some((scope) => isWithin(path, scope) && isWithin(scope, map.scope));
    return remapped ||
      templateChanged && mappings.some(({ agent }) => usesChanged(map.specs.get(path)?.agent ?? agent));
  };
  const usesChanged = (agent: string | undefined): boolean => {
    try {
      return agent !== undefined && changed.has(config.templates.get(agent)?.path ?? "");
    } catch {
      return true;
    }
  };
  const reconfigured = changedMaps.length > 0 || templateChanged;
  const siteChanged = ![...changed].every(isSpec) && files.paths.some((path) => !isSpec(path) && isSiteFile(path));
  const isOfChangedSite = (path: string): boolean => {
    const { file, fault } = library.sites.of(path);
    return changed.has(file ?? "") || changed.has(fault?.()?.file ?? "");
  };
  const specs = all.filter((path) =>
    changed.has(path) || reconfigured && isGoverned(path) || siteChanged && isOfChangedSite(path)
  );

  const mapsOf = (paths: string[]): Set<string | undefined> =>
    new Set(paths.map((path) => route(config, path).map?.file));
  const governing = mapsOf(specs);
  // A deletion can leave a key of `specs:`, or a `folder:`, without its file.
  const bereft = mapsOf([...changed].filter((path) => isSpec(path) && !files.has(path)));
  return {
    specs,
    maps: maps.filter(({ file }) => changed.has(file)),
    concerns: ({ file, severity }) =>
      changed.has(file) || bereft.has(file) ||
      severity === "error" && (templateChanged || (isMap(file) ? governing.has(file) : governing.size > 0)),
  };
}

/**
 * The specs that may mention a changed file or a judged spec's key or id, by a search of their text. Those that
 * include a changed file have changed too, so the search goes on from them.
 */
export function mentionsOf(
  entries: readonly Entry[],
  repository: Repository,
  { changed, search, before }: Focus,
  links: Links,
): Mentions {
  const { config, files, library } = repository;
  const listed = new Set(files.paths.filter(isSpec));
  const hasSites = library.sites.below("").length > 0 ||
    [...config.maps.values()].some(({ mappings }) =>
      mappings.some(({ dialect = "markdown" }) => dialect !== "markdown")
    );
  if (!hasSites && onlyEdits(entries, changed, before, files, links)) {
    return { referrers: [], includers: [], names: [] };
  }
  const isPage = (path: string): boolean =>
    route(config, path).mappings.some((mapping) => library.sites.of(path, mapping).part?.(path) === undefined);
  const found = new Set<string>();
  const includers: string[] = [];
  const names = hasSites ? namesOf([...changed].filter(isSpec), repository, before) : [];
  let words = [
    ...idWords(entries),
    ...[...changed].flatMap((path) => linkWords(path, files, hasSites)),
    ...names.map((name) => name.split(/[^a-z0-9.-]/).reduce((a, b) => b.length > a.length ? b : a)),
  ];
  while (words.length > 0 && config.maps.size > 0) {
    const more = [...new Set(search([...new Set(words)], hasSites))].filter((path) =>
      (listed.has(path) || isFragment(path) && files.has(path)) && !changed.has(path) && !found.has(path)
    );
    for (const path of more) found.add(path);
    const pages = more.filter((path) => listed.has(path) && isPage(path));
    files.preload?.(pages);
    const including = pages.filter((path) => links.includes(path).some((each) => changed.has(each)));
    includers.push(...including);
    // What is no page may be a link in a chain of includes.
    const parts = hasSites ? more.filter((path) => listed.has(path) && !isPage(path)) : [];
    const carriers = [...parts, ...holding(["include", "8<", "readfile"], files, more.filter(isFragment))];
    words = [...including, ...carriers].flatMap((path) => linkWords(path, files, hasSites));
  }
  const referrers = [...found].filter((path) => listed.has(path) && route(config, path).mappings.length > 0);
  return { referrers, includers, names };
}

/**
 * Whether a change only edits specs, and leaves each its frontmatter and every anchor. That can break no other spec,
 * so the commonest commit needs no search, which would take as long as all the rest of a hook.
 */
function onlyEdits(
  entries: readonly Entry[],
  changed: Focus["changed"],
  before: Focus["before"],
  files: Files,
  links: Links,
): boolean {
  const specs = [...changed].filter(isSpec);
  const isPlain = entries.every(({ path }) => changed.has(path)) &&
    [...changed].every((path) => files.has(path) && !isMap(path) && path !== SETTINGS_FILE);
  const earlier = isPlain && specs.length <= FEW_EDITS ? before?.(specs) : undefined;
  return earlier !== undefined && specs.every((path) => {
    const old = earlier.get(path);
    if (!old || /<!--\s*include/i.test(old.body)) return false;
    try {
      if (JSON.stringify(old.frontmatter) !== JSON.stringify(readSpec(files, path).frontmatter)) return false;
      const anchors = new Set(links.anchors(path));
      return parseMarkdown(old.body).anchors.every((anchor) => anchors.has(anchor));
    } catch {
      return false;
    }
  });
}

function isFragment(path: string): boolean {
  return FRAGMENT_ENDINGS.some((ending) => path.endsWith(ending));
}

/** The last parts of the ids, addresses and aliases that these specs state, or stated before the change. */
function namesOf(paths: string[], { config, files, library }: Repository, before: Focus["before"]): string[] {
  const siteOf = (path: string): Site => library.sites.of(path, route(config, path).mappings[0]);
  const inSites = paths.filter((path) => siteOf(path).dialect !== "markdown");
  const earlier = inSites.length > 0 ? before?.(inSites) : undefined;
  const names = inSites.flatMap((path) =>
    [earlier?.get(path)?.frontmatter, files.has(path) ? library.frontmatter(path) : undefined].flatMap((keys) => [
      ...NAME_KEYS.flatMap((key) => textsAt(keys, key)),
      ...siteOf(path).names?.(keys ?? {}) ?? [],
    ])
  );
  return [
    ...new Set(names.flatMap((name) => name.toLowerCase().replace(/\.html$/, "").split("/").findLast(Boolean) ?? [])),
  ];
}

/** The specs that are not judged, but must be laid out to judge these entries: links' targets, and rivals for a claim. */
export function neighboursOf(
  entries: readonly Entry[],
  referrers: string[],
  { config, files }: Repository,
  links: Links,
): string[] {
  const words = idWords(entries);
  const listed = new Set(files.paths.filter(isSpec));
  const keyNames = new Set(entries.filter(({ objectId }) => objectId).map(({ location }) => nameOf(location)));
  const namesakes = keyNames.size > 0 ? [...listed].filter((path) => keyNames.has(nameOf(path))) : [];
  const declared = [...config.maps.values()].flatMap(({ specs }) => [...specs])
    .filter(([, { id }]) => id !== undefined && words.some((word) => JSON.stringify(id).toLowerCase().includes(word)))
    .map(([path]) => path);
  // Only a page's links depend on where their targets are published.
  const targets = entries.filter(({ mapping }) => identityOf(mapping).renders).flatMap(({ path }) =>
    links.targets(path)
  );
  return [...new Set([...targets, ...namesakes, ...declared, ...words.length > 0 ? referrers : []])].filter((path) =>
    listed.has(path)
  );
}

/** A `Focus.search` that reads the files among `paths`. Default: all. */
export function specsHolding(words: readonly string[], fragments: boolean, files: Files, paths?: string[]): string[] {
  const among = paths ?? [...files.paths, ...fragments && files.filesBelow?.("").filter(isFragment) || []];
  return holding(words, files, among.filter((path) => isSpec(path) || fragments && isFragment(path)));
}

function holding(words: readonly string[], files: Files, paths: string[]): string[] {
  files.preload?.(paths);
  return paths.filter((path) => {
    try {
      const text = decode(files.read(path, MAX_SPEC_BYTES)).text.toLowerCase();
      return words.some((word) => text.includes(word));
    } catch {
      // A spec that cannot be read has no link or id, and is reported when it is judged itself.
      return false;
    }
  });
}

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1).toLowerCase();
}

function idWords(entries: readonly Entry[]): string[] {
  return [...new Set(entries.flatMap((entry) => identityOf(entry.mapping).spelling(entry) ?? []))];
}

/** What a spec holds if this path's change can have broken it: a link to a deleted file or to an anchor, or an include. */
function linkWords(path: string, files: Files, hasSites: boolean): string[] {
  const stem = plainEnd(path.replace(/\.(md|mdx|markdown)$/i, ""));
  const named = hasSites ? [plainEnd(isSpec(path) ? shortName(path) : path)] : [];
  if (!files.has(path)) {
    const folders = [...foldersOf([path])].filter((each) => !files.isFolder(each));
    return [stem, ...named, ...folders.map(plainEnd)];
  }
  if (!isSpec(path)) return named;
  const folder = isIndex(path) ? [plainEnd(folderOf(path))] : [];
  const names = [plainEnd(path), stem, `${stem}.html`, ...[stem, ...folder].map((name) => `${name}/`), ...folder];
  // mark's includes are the only ones outside a site.
  return [...named, `${plainEnd(path)} -->`, ...names.filter((name) => name !== "").map((name) => `${name}#`)];
}
