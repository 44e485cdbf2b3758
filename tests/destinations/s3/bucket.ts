// A project that publishes to the prefix content/ of a bucket in memory.
import { readdirSync } from "node:fs";
import { TestProject } from "../../project.ts";
import type { Tree } from "../../repository.ts";
import { MemoryS3, type S3Options } from "../../servers/s3/mod.ts";

export function mapTo(parent: string, more = ""): string {
  return `mappings:\n  - integration: s3\n    parent: "id:${parent}"\n${more}`;
}

export class BucketProject extends TestProject {
  readonly s3: MemoryS3;

  constructor(files: Tree, store: S3Options | MemoryS3 = {}) {
    const s3 = store instanceof MemoryS3 ? store : new MemoryS3(store);
    const settings = "project: handbook\nconnections:\n  s3: { bucket: acme-specs }\n";
    super({ "mdspec.yaml": settings, ".mdspecmap": mapTo("content"), ...files }, { servers: [s3] });
    this.s3 = s3;
  }

  /** The requests since the last call, as method and status. */
  sent(): string[] {
    return this.s3.requests.splice(0).map(({ method, path, status }) =>
      `${path.includes("list-type") ? "LIST" : method} ${status}`
    );
  }

  text(key: string): string | undefined {
    return this.s3.read(key)?.text;
  }
}

/** The contents of a project's backups. */
export function backupsOf({ repo }: TestProject): string[] {
  if (!readdirSync(repo.path(".mdspec")).includes("backups")) return [];
  const names = readdirSync(repo.path(".mdspec/backups")).filter((name) => name !== ".gitignore");
  return names.map((name) => repo.read(`.mdspec/backups/${name}`));
}
