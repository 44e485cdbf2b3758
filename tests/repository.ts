// Disposable directories and git repositories for tests.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

/** File contents by path. */
export type Tree = Record<string, string | Uint8Array>;

/** A temporary directory, cut off from the user's git settings. Declare it with `using`. */
export class TestRepository implements Disposable {
  /** Holds `root` and `home`, and has room for what must lie outside the repository. */
  readonly outside = realpathSync(mkdtempSync(join(tmpdir(), "mdspec-test-")));
  readonly root = join(this.outside, "repo");
  readonly home = join(this.outside, "home");
  /** The environment to run git, and mdspec, in. Git can reach local paths only. */
  readonly env: Record<string, string> = {
    PATH: process.env.PATH ?? "",
    HOME: this.home,
    XDG_CONFIG_HOME: join(this.home, ".config"),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CEILING_DIRECTORIES: dirname(this.outside),
    GIT_ALLOW_PROTOCOL: "file",
    GIT_AUTHOR_NAME: "Editor",
    GIT_AUTHOR_EMAIL: "editor@example.com",
    GIT_COMMITTER_NAME: "Editor",
    GIT_COMMITTER_EMAIL: "editor@example.com",
  };
  /** The time of the latest commit, in seconds. Each commit is a minute after the one before. */
  time = 1_700_000_000;

  constructor() {
    mkdirSync(this.root);
    mkdirSync(this.home);
  }

  /** The absolute location of a path. */
  path(path: string): string {
    return join(this.root, path);
  }

  /** Writes one file, or several, with their folders. */
  write(files: Tree): this;
  write(path: string, content: string | Uint8Array): this;
  write(files: Tree | string, content: string | Uint8Array = ""): this {
    for (const [path, data] of Object.entries(typeof files === "string" ? { [files]: content } : files)) {
      writeFileSync(this.#prepare(path), data);
    }
    return this;
  }

  /** A file's text. */
  read(path: string): string {
    return readFileSync(this.path(path), "utf8");
  }

  /** Makes `path` a symlink to `target`. */
  symlink(path: string, target: string): this {
    symlinkSync(target, this.#prepare(path));
    return this;
  }

  /** Deletes files or folders. */
  remove(...paths: string[]): this {
    for (const path of paths) rmSync(this.path(path), { recursive: true });
    return this;
  }

  /** Runs git and returns its trimmed output; throws when it fails. */
  git(...args: string[]): string {
    const date = `${this.time} +0000`;
    const env = { ...this.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    const output = new Deno.Command("git", { args, cwd: this.root, env, clearEnv: true }).outputSync();
    const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
    if (!output.success) throw new Error(`git ${args.join(" ")} failed: ${stderr}${stdout}`);
    return stdout.trim();
  }

  /** Writes `files`, commits everything, and returns the commit. */
  commit(files: Tree = {}, message = "Change"): string {
    this.write(files).time += 60;
    this.git("add", "--all");
    this.git("commit", "--quiet", "--allow-empty", "--message", message);
    return this.git("rev-parse", "HEAD");
  }

  /** A clone, made with flags such as `--depth=1`. */
  clone(...flags: string[]): TestRepository {
    const clone = new TestRepository();
    clone.time = this.time;
    clone.git("clone", "--quiet", ...flags, pathToFileURL(this.root).href, ".");
    return clone;
  }

  [Symbol.dispose](): void {
    rmSync(this.outside, { recursive: true, force: true });
  }

  #prepare(path: string): string {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    return this.path(path);
  }
}

/** A directory with these files and no git. */
export function createDirectory(files: Tree = {}): TestRepository {
  return new TestRepository().write(files);
}

/** A repository on the branch main, with these files written but not committed. `flags` go to `git init`. */
export function createRepository(files: Tree = {}, ...flags: string[]): TestRepository {
  const repository = createDirectory(files);
  repository.git("init", "--quiet", "--initial-branch=main", "--template=", ...flags);
  return repository;
}
