// Slips in the configuration that are no errors, but that may publish what was meant to stay.
import type { Diagnostic, Place } from "../base/diagnostic.ts";
import { groupBy } from "../base/group_by.ts";
import { once } from "../base/once.ts";
import { below, folderOf, isWithin, joined } from "../base/paths.ts";
import { isRecord, MAX_CONFIG_BYTES, parseYaml } from "../base/yaml.ts";
import { decode } from "../workspace/decode.ts";
import {
  type Files,
  foldersOf,
  isMap,
  isMisnamedMap,
  isNamedAsSettings,
  isSpec,
  MAP_FILE,
  SETTINGS_FILE,
} from "../workspace/files.ts";
import { globMatcher } from "./glob.ts";
import { nearestMap, type SpecMap } from "./map.ts";
import type { Mapping } from "./mapping.ts";
import { nearSpelling } from "./near_globs.ts";

/** A warning that holds specs back: those that it covers get no new page while it stands. */
export interface Doubt {
  warning: Diagnostic;
  covers(path: string, map: SpecMap, mapping: Mapping): boolean;
}

/** A list of patterns as a map states it. */
export interface PatternList {
  key: "skip" | "sub_folders";
  patterns: { text: string; place: Place }[];
  /** None if the list is the whole map's. */
  mapping?: Mapping;
}

type Maps = ReadonlyMap<string, SpecMap>;

/** Every doubt about a repository's configuration. */
export function findDoubts(files: Files, maps: Maps): Doubt[] {
  const unread = unreadMaps(files, maps);
  const specs = once(() => groupBy(files.paths.filter(isSpec), (path) => nearestMap(maps, path)));
  return [
    ...unread,
    ...unreadSettings(files).filter(({ warning }) => unread.every((each) => each.warning.file !== warning.file)),
    ...[...maps.values()].flatMap((map) =>
      map.lists.flatMap((list) => idlePatterns(files, map, list, specs().get(map) ?? []))
    ),
  ];
}

/** Without its map, a folder's specs go where the map above sends them. */
function unreadMaps(files: Files, maps: Maps): Doubt[] {
  const misnamed = files.paths
    .filter((path) => !isSpec(path) && (isMisnamedMap(path) || isNamedAsSettings(path) && holdsMappings(files, path)))
    .map((file) => ({ file, message: `this file is not read. If it is a map, rename it to ${MAP_FILE}.` }));
  // A symlink that leads nowhere, or out of the repository.
  const broken = files.warnings.map((warning) => warning.slice(0, warning.indexOf(": "))).filter(isMap)
    .map((file) => ({ file, message: "this map cannot be read. Put a plain file in its place." }));
  const ignored = [...foldersOf(files.paths)].map((folder) => joined(folder, MAP_FILE))
    .filter((file) => !maps.has(folderOf(file)) && files.has(file) && files.standing(file) === "ignored")
    .map((file) => ({ file, message: 'git ignores this map, so it is not read. Run "git add --force" on it.' }));
  return [...misnamed, ...broken, ...ignored].map(({ file, message }) => ({
    warning: { file, severity: "warning", message },
    // Beside a map, such a file is more likely a copy of it, and holds nothing back.
    covers: (path, { scope }) => isWithin(path, folderOf(file)) && scope.length < folderOf(file).length,
  }));
}

/** A workflow may be called `mdspec.yml` too. */
function holdsMappings(files: Files, path: string): boolean {
  try {
    const { value } = parseYaml(decode(files.read(path, MAX_CONFIG_BYTES)).text, path);
    return isRecord(value) && "mappings" in value;
  } catch {
    return false;
  }
}

/** Without the settings, the project may have another name, under which every spec would get a second page. */
function unreadSettings(files: Files): Doubt[] {
  const isSettled = files.has(SETTINGS_FILE);
  const message = isSettled
    ? `this file is not read. Move its settings to ${SETTINGS_FILE}.`
    : `this file is not read. If it holds the settings, rename it to ${SETTINGS_FILE}.`;
  return files.paths.filter((path) => !path.includes("/") && isNamedAsSettings(path))
    .map((file) => ({ warning: { file, severity: "warning", message }, covers: () => !isSettled }));
}

/** The patterns that match no spec, where a near spelling would. */
function idlePatterns(files: Files, map: SpecMap, { key, patterns, mapping }: PatternList, specs: string[]): Doubt[] {
  const { scope } = map;
  const folder = mapping?.folder ?? scope;
  const byName = key === "skip";
  const ground = {
    paths: specs.filter((path) => isWithin(path, folder)).map((path) => below(path, scope)),
    scope,
    folder: below(folder, scope),
    byName,
    exists: (path: string) => files.has(joined(scope, path)) || files.isFolder(joined(scope, path)),
  };
  // `skip` keeps specs back with its plain patterns, and `sub_folders` with those after a "!".
  const signOf = (text: string): string => /^!(?!\()/.test(text) ? "!" : "";
  const withholds = (text: string): boolean => (signOf(text) === "") === (key === "skip");
  const bare = (text: string): string => text.slice(signOf(text).length);

  return patterns.flatMap(({ text, place }, index): Doubt[] => {
    const meant = nearSpelling(bare(text), ground);
    const later = patterns.slice(index + 1).map(({ text }) => text).filter((each) => !withholds(each)).map(bare);
    const [isMeant, isTakenBack] = [meant, withholds(text) ? later : []].map((each) => globMatcher(each, { byName }));
    const isInDoubt = (path: string): boolean => isMeant(path) !== undefined && isTakenBack(path) === undefined;
    const example = meant.length > 0 ? ground.paths.find((path) => isInDoubt(path) && !mapping?.skip(path)) : undefined;
    if (example === undefined && (withholds(text) || meant.length === 0)) return [];
    const spelled = meant.map((each) => JSON.stringify(signOf(text) + each)).join(", ");
    const message = `${JSON.stringify(text)} in "${key}" matches no spec. Did you mean ${
      meant.length > 1 ? `the list [${spelled}]` : spelled
    }${example === undefined ? "" : `, which matches ${joined(scope, example)}`}? Correct the pattern, or remove it.`;
    return [{
      warning: { ...place, severity: "warning", message },
      covers: (path, nearest, own) =>
        withholds(text) && nearest === map && (mapping ?? own) === own && isInDoubt(below(path, scope)),
    }];
  });
}
