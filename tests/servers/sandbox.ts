// Every test server at once, each on a loopback port of its own.
import { ClickUpServer } from "./clickup/mod.ts";
import { ConfluenceServer } from "./confluence/mod.ts";
import { NotionServer } from "./notion/mod.ts";
import { startS3rver } from "./s3/mod.ts";
import { listen, type TestServer } from "./server.ts";

export interface SandboxOptions {
  /** Whether the servers enforce their rate limits. Default: false. */
  limits?: boolean;
  /** Added to every reply, in ms. Default: 0. */
  latency?: number;
}

export type Sandbox = Awaited<ReturnType<typeof startSandbox>>;

/** Starts the servers; declare it with `await using`. Data Center is the further connection `dc`. */
export async function startSandbox({ limits = false, latency = 0 }: SandboxOptions = {}) {
  const s3 = await startS3rver({ limits, latency });
  const notion = new NotionServer({ limits });
  const confluence = new ConfluenceServer({ limits });
  const dc = new ConfluenceServer({ limits, edition: "datacenter" });
  const clickup = new ClickUpServer({ limits });
  const running: AsyncDisposable[] = [s3];
  const env = s3.env();
  const prefixes: [TestServer, string][] = [[notion, ""], [confluence, ""], [dc, "MDSPEC_DC_"], [clickup, ""]];
  for (const [server, prefix] of prefixes) {
    const listener = listen(server.handle, { latency });
    running.push(listener);
    for (const [name, value] of Object.entries(server.env(listener.origin))) env[prefix + name] = value;
  }
  return {
    env,
    ids: { ...s3.ids, ...notion.ids, ...confluence.ids, confluence_dc_page: dc.ids.confluence_page, ...clickup.ids },
    servers: { s3, notion, confluence, dc, clickup },
    async [Symbol.asyncDispose]() {
      await Promise.all(running.map((each) => each[Symbol.asyncDispose]()));
    },
  };
}
