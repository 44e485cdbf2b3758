// Says how a spec writes the links and images that its page has.
import { messageOf } from "../base/diagnostic.ts";
import { below, folderOf } from "../base/paths.ts";
import type { PageContent } from "../contract/reader.ts";
import type { Entry } from "../layout/entry.ts";
import { addressOf, type Block } from "../markdown/mod.ts";
import { UNWRITTEN } from "../plan/mod.ts";
import { fileAddresses, formerlyHeld } from "../publish/remote/files.ts";
import type { Remote } from "./baseline/mod.ts";
import { Downloads, type Placed } from "./downloads.ts";
import { relativeHref } from "./file_names.ts";
import { addressesIn, withHrefs } from "./page_tree.ts";

type Read = { blocks: readonly Block[]; targets: PageContent["targets"] };

/** The addresses of one page, and the files that were downloaded for them. */
export class Addresses {
  readonly files: Placed[] = [];
  readonly warnings: string[] = [];
  readonly #hrefs = new Map<string, string>();

  /** `hasOwnFiles`: the page was there before mdspec, so its files came from it. */
  constructor(private readonly remote: Remote, private readonly entry: Entry, private readonly hasOwnFiles: boolean) {}

  /** Works out the page's addresses, and downloads its files but for those that are `known`. Throws for a lost image. */
  async resolve({ blocks, targets }: Read, known: ReadonlyMap<string, unknown>, published: Entry): Promise<void> {
    const { path, mapping, map } = this.entry;
    const { root, git, ignores, specs, state: { linker, pages } } = this.remote;
    const downloads = new Downloads(root, path, ignores);
    const own = new Map(
      [published, this.entry].flatMap((each) =>
        folderOf(each.path) === folderOf(path) ? [...fileAddresses(linker, each)] : []
      ),
    );
    const sent = fileAddresses(linker, published);
    const isWritten = pages.get(this.entry)?.mark.fingerprint !== UNWRITTEN;
    for (const [href, { isImage }] of addressesIn(blocks)) {
      const target = targets.get(href);
      const spec = specs.href(path, target);
      if (spec) this.#hrefs.set(href, spec);
      if (target?.kind !== "file" || known.has(href) || !isImage && !mapping.attachments) continue;
      try {
        let placed = await downloads.place(target.file, isImage, [...own.keys()]);
        // A file that came from this page may have been changed in the repository since, which is no edit of the page.
        const mayBeAny = this.hasOwnFiles && !(target.file.isReplaced && isWritten);
        const taken = [...own.keys()].filter((each) => mayBeAny || !sent.has(each));
        const changed = placed.bytes && await formerlyHeld(git, taken, placed.bytes);
        if (changed) placed = { path: changed };
        // A link to any other file of the repository would not publish back as the page's file.
        if (!isImage && mapping.attachments?.(below(placed.path, map.scope)) === undefined) continue;
        this.files.push(placed);
        if (placed.warning) this.warnings.push(placed.warning);
        this.#hrefs.set(href, own.get(placed.path) ?? relativeHref(path, placed.path));
      } catch (cause) {
        const fault = `"${target.file.name}" was not downloaded: ${messageOf(cause).replace(/\.$/, "")}.`;
        if (isImage) {
          throw new Error(`the image ${fault} Nothing was pulled. Mend it on the page, or pull again.`, { cause });
        }
        this.warnings.push(`the file ${fault} The spec links to it at the service.`);
      }
    }
  }

  /** An address of the page, or one that only the spec's dialect can write, as a markdown link has it. */
  readonly spell = (href: string): string => {
    const { target } = addressOf(href);
    if (target === href) return this.#hrefs.get(href) ?? href;
    const { path } = this.entry;
    const { linker } = this.remote.state;
    const [link, image] = [linker.link(this.entry, href), linker.image(this.entry, href)];
    if (image.kind === "asset") return relativeHref(path, image.asset.path);
    if (link.kind === "spec") return relativeHref(path, link.entry.path, link.anchor);
    return link.kind === "url" ? link.url : link.kind === "self" ? `#${link.anchor ?? ""}` : target;
  };
}

/**
 * The page with its uploads under the addresses that the mirror has for them. An image that changed in the repository
 * since it was published has another address there, and that is no edit of the page.
 */
export function withPresentUploads(page: Read, mirror: Read): Block[] {
  const [olds, news] = [[page, mirror], [mirror, page]].map(([one, other]) =>
    [...addressesIn(one.blocks).keys()].filter((href) => {
      const target = one.targets.get(href);
      return target?.kind === "file" && target.file.hash !== undefined && !other.targets.has(href);
    })
  );
  const present = new Map(olds.length === news.length ? olds.map((href, index) => [href, news[index]]) : []);
  return withHrefs(page.blocks, (href) => present.get(href) ?? href);
}

/** The page with a new address for each file that was replaced under its old name, so that it shows as a change. */
export function withReplacedFiles(content: PageContent): PageContent {
  const targets = new Map(content.targets);
  const hrefs = new Map<string, string>();
  for (const [href, target] of content.targets) {
    if (target.kind !== "file" || !target.file.isReplaced) continue;
    const { name, hash } = target.file;
    const file = { ...target.file, name: hash ? name.replace(`-${hash}`, "") : name, hash: undefined };
    hrefs.set(href, `${href}#replaced`);
    targets.set(`${href}#replaced`, { kind: "file", file }).delete(href);
  }
  if (hrefs.size === 0) return content;
  const blocks = withHrefs(content.document.blocks, (href) => hrefs.get(href) ?? href);
  return { ...content, targets, document: { ...content.document, blocks } };
}
