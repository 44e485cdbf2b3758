// Opens a test repository the way a run does.
import assert from "node:assert/strict";
import { type Files, openWorkspace } from "../../src/workspace/mod.ts";
import type { TestRepository } from "../repository.ts";

export const OFFLINE = { fetch: false };
export const ONLINE = { fetch: true };
export const NO_PROGRAM = { PATH: "/nonexistent" };

export const filesOf = (repo: TestRepository, env = {}) => openWorkspace(repo.root, { ...repo.env, ...env }).files();
export const gitOf = (repo: TestRepository, env = {}) => openWorkspace(repo.root, { ...repo.env, ...env }).git!;
export const textIn = (files: Files, path: string) => new TextDecoder().decode(files.read(path, 1e6));

/** Twenty lines that no other topic shares, the first `edited` of them reworded. */
export function prose(topic: string, edited = 0): string {
  return Array.from({ length: 20 }, (_, n) => `${n < edited ? "Edit" : "Line"} ${n + 10} about ${topic}.\n`).join("");
}

export async function changesOf(repo: TestRepository, ref: string, options = OFFLINE, env = {}) {
  const changes = await gitOf(repo, env).changesSince(ref, options);
  assert.ok("changed" in changes, JSON.stringify(changes));
  return { ...changes, list: [...changes.changed].sort() };
}

export function addSubmodule(repo: TestRepository, library: TestRepository, path: string): void {
  repo.git("submodule", "--quiet", "add", library.root, path);
}
