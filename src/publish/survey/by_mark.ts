import pLimit from "p-limit";
import { mayPass } from "../../http/mod.ts";
import { readBody } from "../../layout/content.ts";
import { adoptsPage, type Entry } from "../../layout/entry.ts";
import type { Binding } from "../../ledger/format.ts";
import { doubted, formerPages, freshSpecs, isActive, recordOf } from "../../plan/mod.ts";
import { jobFor, StaleBinding } from "../apply/job.ts";
import { readDeclared } from "./declared.ts";
import { type Containers, containersOf, type Search, type Wanted } from "./search.ts";
import { findStrays, readFormerlyDeclared, tellOfLostPages } from "./strays.ts";

/** More declared pages than this are cheaper to find in a listing than one by one. */
const FEW = 8;

/** Looks where the pages should be, then everywhere, then where the maps once sent them, while any is not found. */
export async function searchByMark(
  search: Search,
  { entries, due, unsure, exhaustive, remapped }: Wanted,
): Promise<void> {
  const { setbacks, bindings } = search.state.known;
  const suspects = new Set([...due, ...unsure]);
  const placed = entries.filter((entry) => !adoptsPage(entry));
  const fresh = (): Entry[] => freshSpecs(search.state).filter((entry) => isActive(search.state, entry));
  const { verify, force, withdrawn } = search.run.options;
  let trustsLedger = setbacks.size === 0;

  const look = async (wanted: Containers): Promise<void> => {
    const containers = new Map([...wanted].filter(([container]) => !search.listed.has(container)));
    if (containers.size === 0) return;
    // Folder pages are always read: one that was renamed behind a stale ledger's back would misplace all its children.
    const trusted = [...search.state.pages].filter(([entry]) => trustsLedger && !suspects.has(entry) && !entry.hosts);
    const known = new Map(trusted.map(([, page]) => [page.id, page]));
    const thorough = !trustsLedger || verify || force || withdrawn !== undefined;
    const hosts = search.state.goal.layout.folders.map(({ plain }) => plain).filter(adoptsPage);
    const sought = fresh();
    const seen = await search.list(containers, (container) => {
      const isHere = ({ mapping }: Entry): boolean => mapping.container === container;
      return {
        known,
        thorough,
        directories: new Set(search.state.goal.layout.folders.map(({ directory }) => directory.toLowerCase())),
        sought: (sought.some(isHere) ? sought.filter(isHere) : sought).map(({ path }) => path),
        hosts: hosts.filter(isHere).flatMap(({ declaredId }) => declaredId ?? []),
      };
    });
    if (learnAll(search, [...seen.values()].filter(({ id }) => !known.has(id))) && known.size > 0) {
      trustsLedger = false;
      search.listed.clear();
      return await look(wanted);
    }
    const missing = search.missing(containers, seen);
    await confirm(
      search,
      missing.filter(({ id, declared }) => declared === undefined && !search.known.confirmed.has(id)),
    );
    recognise(search);
  };

  // A page that changed hands may lie where no listing will look.
  const disputed = [...setbacks.values()].flatMap((error) =>
    error instanceof StaleBinding && bindings.get(error.id) || []
  );
  if (disputed.length > 0) await confirm(search, disputed);
  const declaring = entries.filter(adoptsPage);
  // The listing of a parent that was imported also shows the pages that people have added since.
  const isListed = (entry: Entry): unknown => entry.hosts || verify && recordOf(search.state, entry).imported;
  await look(containersOf(declaring.length > FEW ? declaring : declaring.filter(isListed)));
  await readDeclared(search, declaring);
  await look(exhaustive ? search.everywhere() : containersOf(placed));
  const inDoubt = new Set(entries.filter(({ doubt }) => doubt));
  const mayHavePage = (entry: Entry): boolean =>
    isActive(search.state, entry) || inDoubt.has(entry) ||
    remapped && search.state.goal.skipped.get(entry) === "waiting";
  await readFormerlyDeclared(search);
  if (freshSpecs(search.state).some(mayHavePage)) await look(search.everywhere());
  if (freshSpecs(search.state).some(mayHavePage)) {
    await look(search.containersIn(await search.run.history.earlierConfigs()));
  }
  await search.traceRenames();
  await findStrays(search);
  await tellOfLostPages(search);

  // A page may hide in another container that could not be read, if that fault may pass.
  const passing = [...search.failures.values()].find(mayPass);
  search.block(
    [...placed, ...fresh()],
    (entry) =>
      search.state.pages.has(entry) && (entry.hosts || !search.state.tentative.has(entry)) ? undefined : passing,
  );
}

/** Gives whether any of the pages was news to the ledger. */
function learnAll(search: Search, pages: Binding[]): boolean {
  let news = false;
  for (const page of pages) {
    const binding = search.known.bindings.get(page.id);
    // An adopted page is ours only while it is declared, or on its way to a new name.
    if (page.mark.adopted && !binding && search.run.files.has(page.mark.path)) continue;
    news ||= binding?.mark.path !== page.mark.path;
    search.learn(page, page.target);
  }
  if (news) search.pair();
  return news;
}

/** A listing may lag, and people move pages, so a page that it lacks is asked for by its id. */
async function confirm(search: Search, bindings: Binding[]): Promise<void> {
  const { destination, known } = search;
  await pLimit(destination.concurrency).map(bindings, async (binding) => {
    const { id, container, target } = binding;
    // With no proof either way the binding stays, and a write to it says what is wrong.
    const page = await destination.read(id, { container, customIds: false, page: binding }).catch(() => null);
    if (page === null) return;
    if (!page) search.forget(binding);
    else if (!page.mark) known.bindings.set(id, doubted(binding));
    else if (page.mark.project !== binding.mark.project) known.bindings.delete(id);
    else search.learn({ ...page, mark: page.mark }, target);
  });
  search.pair();
}

/** Finds renamed specs by their content, where a mark may trail an edit and so hold an older hash. */
function recognise(search: Search): void {
  const { run, destination, state, known } = search;
  const pages = formerPages(state).filter(({ id, mark }) => known.confirmed.has(id) && mark.fingerprint === "");
  if (!destination.shows || pages.length === 0) return;
  for (const entry of freshSpecs(state).filter(({ error }) => !error)) {
    const job = jobFor(run, destination, state, { entry, body: readBody(run.files, entry) });
    const index = pages.findIndex((page) => page.target === entry.mapping.target && destination.shows?.(page, job));
    if (index >= 0) known.renames.set(entry.path, pages.splice(index, 1)[0].mark.path);
  }
  search.pair();
}
