// A job's blocks, with all that rendering alone cannot know.
import type { Document } from "../../markdown/mod.ts";
import type { Asset, Job, Link } from "../../sync/job.ts";
import { unlessMissing } from "./api.ts";
import { type Block, everyBlock, wording } from "./blocks.ts";
import { pageUrl } from "./ids.ts";
import { renderBlocks, type Rendering } from "./render.ts";
import type { Outline, Workspace } from "./workspace.ts";

type PageLink = Extract<Link, { kind: "page" }>;

/** For each anchor of a document: its block's wording, and how many blocks before it are worded alike. */
const landmarks = new WeakMap<Document, Map<string, { words: string; rank: number }>>();

/** The id of the block that holds an anchor. It is found by its words, as links and images may shift its index. */
function findBlock(link: PageLink, outline: Outline): string | undefined {
  const document = link.document();
  if (!landmarks.has(document)) {
    const text = () => ({ kind: "text" as const });
    const { blocks, anchors } = renderBlocks({ document, link: text, image: text, warn() {} });
    const counts = new Map<string, number>();
    const places = blocks.map(wording).map((words) => {
      const rank = counts.get(words) ?? 0;
      counts.set(words, rank + 1);
      return { words, rank };
    });
    landmarks.set(document, new Map([...anchors].map(([name, index]) => [name, places[index]])));
  }
  const place = landmarks.get(document)?.get(link.anchor ?? "");
  return place && outline.filter((node) => wording(node) === place.words)[place.rank]?.id;
}

/** Points links at the headings of other pages; one whose heading is not there stays at the top. */
function aim({ blocks, outward }: Rendering, workspace: Workspace): Block[] {
  for (const run of outward) {
    if (run.link?.kind !== "page") continue;
    const { id } = run.link.page;
    run.url = pageUrl(id, findBlock(run.link, workspace.knownOutline(id) ?? []));
  }
  return blocks;
}

/** The blocks for a job as far as they are known with no request. It gives no warning. */
export function knownDraft(workspace: Workspace, job: Job): Block[] {
  return aim(renderBlocks({ ...job, warn() {} }), workspace);
}

/** The blocks for a job. */
export async function draft(workspace: Workspace, job: Job): Promise<Block[]> {
  let rendering = renderBlocks(job);
  const refusals = new Map<string, string | undefined>();
  for (const { asset } of everyBlock(rendering.blocks)) {
    if (asset && !refusals.has(asset.hash)) refusals.set(asset.hash, await workspace.uploads.refusal(asset));
  }
  const causes = [...refusals.values()].filter((cause) => cause !== undefined);
  if (causes.length > 0) {
    const warn: Job["warn"] = (message, line) => {
      if (causes.some((cause) => message.startsWith(cause))) job.warn(message, line);
    };
    rendering = renderBlocks({ ...job, warn }, (asset: Asset) => refusals.get(asset.hash));
  }
  const linked = new Set(rendering.outward.flatMap(({ link }) => link?.kind === "page" ? link.page.id : []));
  for (const id of linked) await unlessMissing(workspace.loadOutline(id));
  return aim(rendering, workspace);
}
