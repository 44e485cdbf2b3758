import { posix } from "node:path";
import pLimit from "p-limit";
import { byPlace, diagnose, type Diagnostic, formatDiagnostic, messageOf } from "../base/diagnostic.ts";
import { groupBy } from "../base/group_by.ts";
import { harmlessOnce } from "../base/harmless.ts";
import { type Config, isWithin, MAP_FILE } from "../config/mod.ts";
import type { Page } from "../contract/destination.ts";
import type { Studio } from "../diagrams/mod.ts";
import { dialectOf } from "../generators/mod.ts";
import { contentOf, readBody } from "../layout/content.ts";
import type { Entry } from "../layout/entry.ts";
import { unfollowedFolders } from "../layout/folder_links.ts";
import { identityOf } from "../layout/identity.ts";
import { type Layout, layOut } from "../layout/layout.ts";
import { Linker, type Surroundings } from "../layout/links.ts";
import { withPictures } from "../layout/pictures.ts";
import { conflictOf } from "../layout/reading/entries.ts";
import type { Library } from "../layout/reading/library.ts";
import { route } from "../layout/route.ts";
import { takes } from "../layout/sites/mod.ts";
import { isSpec } from "../workspace/files.ts";
import { draftNote, otherToolsAdvice, siteAdvice } from "./advice.ts";
import { Links } from "./links.ts";
import { routingAdvice } from "./routing.ts";
import { type Focus, mentionsOf, neighboursOf, type Scope, scopeOf, templateFiles } from "./scope.ts";

/** While one spec's diagram is painted, those of the next ones are laid out. */
const SPECS_AT_ONCE = 12;

/** What a check reads. */
export type CheckSources = { config: Config; library: Library; studio: Studio } & Surroundings;

/** The result of a check. */
export interface Findings {
  /** Each once, in the order of their files, and each with a line and a column. */
  diagnostics: Diagnostic[];
  /** How many specs were judged. */
  specs: number;
}

/** Every fault that can be known offline: of the whole repository, or of what is in `focus`. */
export async function check(sources: CheckSources, focus?: Focus): Promise<Findings> {
  const { config, files, library, studio } = sources;
  const scope = scopeOf(sources, focus);
  const judged = new Set(scope.specs.filter((path) => isJudged(sources, path)));
  files.preload?.([...judged]);

  const links = new Links(sources);
  const layOutOnly = (paths: string[]): Layout[] => {
    const layouts = layOut(config, files, { paths: paths.sort(), library, studio, unordered: focus !== undefined });
    links.learn(layouts.flatMap(({ specs }) => specs));
    return layouts;
  };
  const entriesOf = (layouts: Layout[]): Entry[] =>
    layouts.flatMap(({ specs }) => specs).filter(({ path }) => judged.has(path));
  let layouts = layOutOnly([...judged]);
  let [referrers, names]: string[][] = [[], []];
  const touched = new Set(focus?.changed);
  if (focus && scope.specs.length < files.paths.filter(isSpec).length) {
    const mentions = mentionsOf(entriesOf(layouts), sources, focus, links);
    const includers = mentions.includers.filter((path) => !judged.has(path) && isJudged(sources, path));
    for (const path of includers) [judged, touched].forEach((set) => set.add(path));
    if (includers.length > 0) layouts = layOutOnly([...judged]);
    const others = neighboursOf(entriesOf(layouts), mentions.referrers, sources, links).filter((path) =>
      !judged.has(path)
    );
    files.preload?.(others);
    if (others.length > 0) layouts = layOutOnly([...judged, ...others]);
    names = mentions.names;
    referrers = mentions.referrers.filter((path) => !judged.has(path));
  }

  const templates = templateFaults(sources);
  const ownFaults = [...templates.values()].filter(({ file }) => focus?.changed.has(file) ?? true);
  const found = [configFaults(sources, scope), ownFaults, siteAdvice(sources, scope.specs)];
  for (const path of referrers) {
    const faults = links.faultsTowards(path, touched, names);
    if (faults.length > 0 && showsLinks(path, entriesOfPath(sources, path), sources)) found.push(faults);
  }
  const entries = groupBy(entriesOf(layouts), ({ path }) => path);
  for (const path of judged) if (showsLinks(path, entries.get(path) ?? [], sources)) found.push(links.faults(path));
  for (const layout of layouts) found.push(await destinationFaults(layout, judged, sources));
  found.push(library.warnings.filter(({ file }) => focus?.changed.has(file) ?? true));
  const placed = found.flat().map((each) => templates.get(each.message) ?? each).map((
    { line = 1, column = 1, ...rest },
  ) => ({ ...rest, line, column }));
  const diagnostics = [...new Map(placed.map((each) => [formatDiagnostic(each), each])).values()].sort(byPlace);
  return { diagnostics: harmlessOnce(diagnostics)(diagnostics), specs: judged.size };
}

function isJudged(sources: CheckSources, path: string): boolean {
  const { mappings } = route(sources.config, path);
  const { sites } = sources.library;
  return mappings.some((mapping) => takes(sites.of(path, mapping), path)) ||
    takes(sites.of(path), path) && lostItsMapping(sources, path);
}

function entriesOfPath({ config, files, library }: CheckSources, path: string): Entry[] {
  return layOut(config, files, { paths: [path], library, unordered: true }).flatMap(({ specs }) => specs);
}

/** A draft's links are nobody's concern yet, and those of a partial are judged in the pages that include it. */
function showsLinks(path: string, entries: Entry[], { config, library }: CheckSources): boolean {
  if (entries.length > 0 && entries.every(({ draft }) => draft)) return false;
  const site = library.sites.of(path, route(config, path).mappings[0]);
  return takes(site, path) && (site.part?.(path) === undefined || /(^|\/)summary\.md$/i.test(path));
}

/** Whether a spec goes nowhere only because its map is broken. Its own faults must still show. */
function lostItsMapping({ config }: CheckSources, path: string): boolean {
  const { map } = route(config, path);
  if (!map || map.mappings.some(({ folder }) => isWithin(path, folder))) return false;
  return config.settings.broken ||
    config.diagnostics.some(({ file, severity }) => file === map.file && severity === "error");
}

function configFaults({ config, files }: CheckSources, scope: Scope): Diagnostic[] {
  const unlisted = files.warnings.map((warning): Diagnostic => {
    const end = warning.indexOf(": ");
    return { file: warning.slice(0, end), severity: "warning", message: warning.slice(end + 2) };
  });
  const faults = [
    ...config.diagnostics,
    ...unlisted,
    ...unfollowedFolders(config, files),
    ...routingAdvice(config, scope.specs, scope.maps),
  ];
  const message = 'there is no map, so no spec is published or checked. Run "mdspec init" to write one.';
  return faults.filter(scope.concerns).concat(
    config.maps.size > 0 ? [] : { file: MAP_FILE, severity: "warning", message },
  );
}

/** Each broken template's fault at its own place, by the message with which it fails every spec that uses it. */
function templateFaults({ config, files }: CheckSources): Map<string, Diagnostic> {
  const faults = new Map<string, Diagnostic>();
  for (const path of templateFiles(files)) {
    try {
      config.templates.get(posix.parse(path).name);
    } catch (error) {
      faults.set(messageOf(error), diagnose(path, (error as Error).cause ?? error));
    }
  }
  return faults;
}

/** What would fail or be degraded at one connection. */
async function destinationFaults(layout: Layout, judged: Set<string>, sources: CheckSources): Promise<Diagnostic[]> {
  const linker = new Linker(layout, sources);
  const entries = layout.specs.filter(({ path }) => judged.has(path));
  const faults = await pLimit(SPECS_AT_ONCE).map(entries, (entry) => entryFaults(entry, linker, sources));
  return [...layout.folders.flatMap(({ plain }) => plain.error ?? []), ...faults.flat()];
}

async function entryFaults(entry: Entry, linker: Linker, sources: CheckSources): Promise<Diagnostic[]> {
  const { files, library, studio } = sources;
  const { mapping } = entry;
  if (entry.draft) return [draftNote(entry)];
  // A conflict that does not stop a publish is still an error.
  const conflict = entry.error ? undefined : conflictOf(entry.path, library.head(entry.path));
  const found = entry.warnings.map((warning) => warning.message === conflict?.message ? conflict : warning);
  if (entry.doubt) found.push(entry.doubt);
  found.push(...otherToolsAdvice(entry, library));
  if (entry.error) found.push(entry.error);
  else if (identityOf(mapping).renders) {
    try {
      const content = contentOf(entry, readBody(files, entry), { linker, pageOf, files, warnings: found });
      const drawn = await withPictures(content, mapping, studio, (message, line) => {
        found.push({ file: entry.path, line, severity: "error", message });
      });
      await mapping.connection.integration.rehearse?.(drawn, mapping.container);
    } catch (error) {
      found.push(diagnose(entry.path, error));
    }
  } else if (library.head(entry.path).tools || dialectOf(entry.site.dialect)?.secret) {
    // Only a comment can hide text, of which a copy is warned.
    contentOf(entry, readBody(files, entry), { linker, pageOf, files, warnings: found });
  }
  return found;
}

/** The page that a link's target will have. */
function pageOf({ title, path, hash, mapping: { container } }: Entry): Page {
  const mark = { project: "", path, hash, fingerprint: "" };
  return { id: "0".repeat(32), url: "https://example.invalid/", title, container, mark };
}
