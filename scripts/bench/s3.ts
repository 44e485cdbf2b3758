// The corpus to S3, against rclone.
import assert from "node:assert/strict";
import { createRepository } from "../../tests/repository.ts";
import { MemoryS3 } from "../../tests/servers/s3/mod.ts";
import { atMost, type Bench, duration, medians, type Row, serve, settle, specsOf, timed } from "./measure.ts";

export async function* s3(bench: Bench): AsyncIterable<Row> {
  const server = new MemoryS3({ allowUnsigned: true });
  await using served = serve(server);
  const bucket = server.ids.s3_bucket;
  const specs = specsOf(bench);
  using repo = createRepository({
    ".mdspecmap": `mappings: [{ integration: s3, folder: text, parent: "s3://${bucket}/a", maintain_hierarchy: true }]`,
    ...Object.fromEntries(specs.map(([path, bytes]) => [`text/${path}`, bytes])),
  });
  repo.commit();
  await settle(repo);
  const env = {
    ...repo.env,
    ...served.env,
    // Only what it takes to reach the server, which speaks S3 as MinIO does: by path, with ListObjectsV2.
    RCLONE_S3_PROVIDER: "Minio",
    RCLONE_S3_ENV_AUTH: "true",
    RCLONE_S3_ENDPOINT: served.env.AWS_ENDPOINT_URL,
  };
  const ours = () => timed([bench.program, "publish"], { cwd: repo.root, env });
  const theirs = () => timed(["rclone", "copy", "--checksum", "text", `:s3:${bucket}/b`], { cwd: repo.root, env });

  const first = await medians(5, async () => {
    server.objects.clear();
    repo.write(".mdspec/ledger.json", "").remove(".mdspec");
    const times = [(await ours()).ms, (await theirs()).ms];
    assert.equal(server.objects.size, 2 * specs.length);
    return times;
  });
  yield {
    work: `First publish of ${specs.length} specs to S3`,
    ours: duration(first[0]),
    against: `rclone: ${duration(first[1])}`,
    ...atMost(first[0] / first[1], 0.43),
  };

  let sent = 0;
  const again = await medians(21, async () => {
    const before = server.requests.length;
    const { ms } = await ours();
    sent += server.requests.length - before;
    return [ms, (await theirs()).ms];
  });
  const verdict = atMost(again[0] / again[1], 1);
  yield {
    work: "The same with nothing changed",
    ours: `${duration(again[0])}, ${sent} requests`,
    against: `rclone: ${duration(again[1])}`,
    ...verdict,
    met: verdict.met && sent === 0,
  };

  // As in CI: neither the ledger nor anything else that a run keeps.
  const fresh = async (command: string[]): Promise<{ ms: number; requests: number; stdout: string }> => {
    repo.remove(".mdspec");
    const before = server.requests.length;
    const result = await timed(command, { cwd: repo.root, env });
    return { ...result, requests: server.requests.length - before };
  };
  const forms = [["the executable", [bench.program], 1], ["the package", bench.packaged, 1.5]] as const;
  const [rclone, ...figures] = await medians(21, async () => {
    const row = [(await theirs()).ms];
    // Whatever runs just after rclone is a quarter slower, rclone too. So this run is not counted.
    await fresh([bench.program, "publish"]);
    for (const [, command] of forms) {
      const { ms, requests } = await fresh([...command, "publish"]);
      row.push(ms, requests);
    }
    return row;
  });
  for (const [index, [name, , target]] of forms.entries()) {
    yield {
      work: `The same with no ledger, as ${name}`,
      ours: `${duration(figures[2 * index])}, ${figures[2 * index + 1]} requests`,
      against: `rclone: ${duration(rclone)}`,
      ...atMost(figures[2 * index] / rclone, target),
    };
  }

  const edited = `text/${specs[specs.length >> 1][0]}`;
  repo.commit({ [edited]: `${repo.read(edited)}\nOne more line.\n` });
  const { requests, stdout } = await fresh([bench.program, "publish", "--json"]);
  assert.deepEqual(JSON.parse(stdout).summary, { update: 1, unchanged: specs.length - 1 });
  yield {
    work: `One edit among ${specs.length} specs on S3, with no ledger`,
    ours: `${requests} requests`,
    against: "",
    result: `${requests}`,
    target: "≤ 5",
    met: requests <= 5,
  };
}
