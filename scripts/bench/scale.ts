// Ten times the specs: the time, and the peak of memory as GNU time reports it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createRepository } from "../../tests/repository.ts";
import { ClickUpServer } from "../../tests/servers/clickup/mod.ts";
import { MemoryS3 } from "../../tests/servers/s3/mod.ts";
import type { TestServer } from "../../tests/servers/server.ts";
import { atMost, type Bench, duration, manySpecs, type Row, serve, timed } from "./measure.ts";

const MOST_MB = 400;

/** One service that takes the text as it is, and one for which it is parsed and rendered. */
const SERVICES: Record<string, () => [TestServer, string]> = {
  S3: () => [new MemoryS3(), 'integration: s3, parent: "s3://acme-specs/docs"'],
  ClickUp() {
    const server = new ClickUpServer({ schemas: false });
    return [server, `integration: clickup, parent_doc: "${server.ids.clickup_doc}"`];
  },
};

export async function* scale(bench: Bench): AsyncIterable<Row> {
  for (const [service, open] of Object.entries(SERVICES)) {
    const [few, many] = [await publishTwice(bench, 1000, ...open()), await publishTwice(bench, 10_000, ...open())];
    for (const [run, name] of ["first publish", "no change"].entries()) {
      const { result, target, met } = atMost(many[run].ms / few[run].ms, 12);
      yield {
        work: `10,000 specs to ${service}, ${name}`,
        ours: duration(many[run].ms),
        against: `1,000 specs: ${duration(few[run].ms)}`,
        result: `${result}, ${many[run].mb} MB`,
        target: `${target}, < ${MOST_MB} MB`,
        met: met && many[run].mb < MOST_MB,
      };
    }
  }
}

async function publishTwice(
  bench: Bench,
  count: number,
  server: TestServer,
  mapping: string,
): Promise<{ ms: number; mb: number }[]> {
  await using served = serve(server);
  using repo = createRepository({ ...manySpecs(bench, count), ".mdspecmap": `mappings: [{ ${mapping} }]` });
  repo.commit();
  const peak = join(repo.home, "peak");
  const command = ["time", "--format=%M", `--output=${peak}`, bench.program, "publish", "--json"];
  const runs = [];
  for (const action of ["create", "unchanged"]) {
    const { ms, stdout } = await timed(command, { cwd: repo.root, env: { ...repo.env, ...served.env } });
    assert.deepEqual(JSON.parse(stdout).summary, { [action]: count });
    runs.push({ ms, mb: Math.round(Number(Deno.readTextFileSync(peak)) * 1024 / 1e6) });
  }
  return runs;
}
