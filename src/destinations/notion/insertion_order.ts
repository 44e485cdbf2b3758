// A link to a block needs the block's id, so that block must come in an earlier request. Writing the linking blocks
// afterwards, into the holes left for them, takes one request a hole where patching would take one a block.
import { TOP } from "./rich_text.ts";

/** The runs of neighbours among the indexes that are `missing`. */
export function gaps(missing: readonly boolean[]): number[][] {
  const found: number[][] = [];
  missing.forEach((absent, index) => {
    if (!absent) return;
    if (missing[index - 1]) found[found.length - 1].push(index);
    else found.push([index]);
  });
  return found;
}

/**
 * Groups the missing top-level blocks, in the order to insert them; at its turn, no written block parts a group.
 * `targets` are what each block links to. Only a block that is itself a target can come before one of its own.
 */
export function insertionOrder(targets: readonly number[][], absent: readonly boolean[]): number[][] {
  const missing = [...absent];
  const awaited = (index: number): number[] => targets[index].filter((target) => target !== TOP && missing[target]);
  const needed = new Set(missing.flatMap((isMissing, index) => isMissing ? awaited(index) : []));
  const groups: number[][] = [];
  for (const gap of gaps(missing)) {
    if (!gap.some((index) => needed.has(index))) continue;
    const held = new Set<number>();
    let last: number | undefined;
    for (const index of gap) {
      if (needed.has(index)) last = undefined;
      else if (awaited(index).length > 0) {
        for (let between = last ?? index; between <= index; between++) held.add(between);
        last = index;
      }
    }
    groups.push(gap.filter((index) => !held.has(index)));
  }
  for (const index of groups.flat()) missing[index] = false;
  return [...groups, ...gaps(missing)];
}
