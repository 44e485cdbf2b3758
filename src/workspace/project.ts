import { createHash } from "node:crypto";
import { basename, dirname, join, resolve } from "node:path";
import { type Checkout, checkoutAt, checkoutOf } from "./git/checkout.ts";
import { remoteOf } from "./git/remote.ts";
import { realOf } from "./probe.ts";
import type { Workspace } from "./workspace.ts";

/** A project name, `name-8hex`, that every clone of a repository shares and no other repository does. */
export function defaultProject(workspace: Workspace): string {
  const identity = workspace.git ? identityOf(workspace.git.checkout) : workspace.root;
  const name = basename(identity).toLowerCase().normalize("NFKD").replace(/\.git$|\p{M}/gu, "")
    .replace(/[^a-z0-9._]+/g, "-").replace(/\.{2,}/g, ".").slice(0, 40).replace(/^[-._]+|[-._]+$/g, "");
  return `${name || "project"}-${createHash("sha256").update(identity.normalize("NFC")).digest("hex").slice(0, 8)}`;
}

/** Follows local remotes to a hosted one, or else to the repository that the others were cloned from. */
function identityOf(start: Checkout): string {
  const visited: string[] = [];
  for (let checkout = start;;) {
    const own = withoutDotGit(checkout.commonDir);
    // Repositories that name each other must agree, whichever is asked.
    if (visited.includes(own)) return visited.slice(visited.indexOf(own)).sort()[0];
    visited.push(own);
    const address = remoteOf(checkout)?.address;
    if (!address) return own;
    if ("host" in address) return `${address.host}/${address.path}`;
    const target = resolve(basename(checkout.commonDir) === ".git" ? own : checkout.root, address.directory);
    const next = repositoryAt(target, checkout) ?? repositoryAt(`${target}.git`, checkout);
    if (!next) return withoutDotGit(join(realOf(dirname(target)) ?? dirname(target), basename(target)));
    checkout = next;
  }
}

function repositoryAt(directory: string, { env }: Checkout): Checkout | undefined {
  return checkoutAt(directory, env) ?? checkoutOf(directory, directory, env);
}

function withoutDotGit(directory: string): string {
  return basename(directory) === ".git" ? dirname(directory) : directory;
}
