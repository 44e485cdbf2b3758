import { type ClientOptions, type HttpClient, Network, type NetworkOptions, type Wait } from "../../src/http/mod.ts";
import { seededRandom } from "../seeded_random.ts";
import { VirtualClock } from "../virtual_clock.ts";

export const URL_A = "http://127.0.0.1:8100/a";

type Serve = (request: Request, count: number, clock: VirtualClock) => Response | Promise<Response>;

/** A client on a virtual clock whose requests go to `serve`. `sent` holds their times, from 0. */
export function simulate(
  serve: Serve,
  clientOptions: Partial<ClientOptions> = {},
  networkOptions: Partial<NetworkOptions> = {},
  clock = new VirtualClock(),
) {
  const start = clock.now();
  const elapsed = () => clock.now() - start;
  const sent: number[] = [];
  const waits: Wait[] = [];
  const network = new Network({
    clock,
    random: seededRandom(1),
    onWait: (wait) => waits.push(wait),
    fetch: async (input, init) => await serve(new Request(input, init), sent.push(elapsed()), clock),
    ...networkOptions,
  });
  const client = network.client({ service: "Wiki", budgetKey: "wiki", ...clientOptions });
  return { clock, network, client, sent, waits, elapsed };
}

export function reply(status: number, headers: Record<string, string | number> = {}, body = "") {
  return new Response(body, { status, headers: Object.entries(headers).map(([name, value]) => [name, `${value}`]) });
}

/** Sends `total` requests from `workers` loops, and gives the statuses that were not 200. */
export async function drive(client: HttpClient, total: number, workers: number) {
  const failed: number[] = [];
  await Promise.all(Array.from({ length: workers }, async () => {
    while (total-- > 0) {
      const { status } = await client.fetch(URL_A, { method: "POST" });
      if (status !== 200) failed.push(status);
    }
  }));
  return failed;
}
