// A company's network on loopback: a certificate authority of its own, and a proxy.
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { fileURLToPath } from "node:url";

/** Far quicker to make than an RSA key, which only the client has. */
const NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout";

const opensslIn = (cwd: string) => (line: string, ...more: string[]) => {
  const { success, stderr } = new Deno.Command("openssl", { args: [...line.split(" "), ...more], cwd }).outputSync();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
};

/** Makes an authority, and a certificate of its for 127.0.0.1, in a folder. It needs openssl. */
export function issueCertificate(folder: string): { authority: string; cert: string; key: string } {
  const openssl = opensslIn(folder);
  writeFileSync(join(folder, "names"), "subjectAltName=IP:127.0.0.1\n");
  openssl(`req -x509 ${NEW_KEY} ca.key -subj /CN=authority -addext keyUsage=keyCertSign -days 1 -out ca.pem`);
  openssl(`req ${NEW_KEY} key.pem -subj /CN=server -out request.pem`);
  openssl("x509 -req -in request.pem -CA ca.pem -CAkey ca.key -set_serial 1 -days 1 -extfile names -out cert.pem");
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  return { authority: join(folder, "ca.pem"), cert: read("cert.pem"), key: read("key.pem") };
}

/** Adds `client.pem`, its `client.key`, and the same key under a passphrase as `locked.key`, to an authority's folder. */
export function issueClientCertificate(folder: string, passphrase: string): void {
  const openssl = opensslIn(folder);
  openssl("req -newkey rsa:2048 -nodes -keyout client.key -subj /CN=client -out request.pem");
  openssl("x509 -req -in request.pem -CA ca.pem -CAkey ca.key -set_serial 2 -days 1 -extfile names -out client.pem");
  openssl("pkcs8 -topk8 -in client.key -out locked.key -passout", `pass:${passphrase}`);
}

/** Starts `tls_gateway.mjs` with an authority's folder. It needs Node. */
export async function startTlsGateway(folder: string, upstream: string) {
  const args = [fileURLToPath(new URL("tls_gateway.mjs", import.meta.url)), folder, new URL(upstream).port];
  const child = new Deno.Command("node", { args, stdin: "piped", stdout: "piped" }).spawn();
  let ports: number[] = [];
  for await (const line of child.stdout) {
    ports = JSON.parse(new TextDecoder().decode(line));
    break;
  }
  return { ports, [Symbol.asyncDispose]: async () => void (await child.stdin.close(), await child.status) };
}

/** A proxy that opens tunnels to this machine's ports only, and notes each with the login that it was given. */
export async function startProxy() {
  const tunnels: { port: number; login?: string }[] = [];
  const sockets: Duplex[] = [];
  const server = createServer((_, response) => response.writeHead(405).end());
  server.on("connect", ({ url, headers }, client, head) => {
    const [, port] = /^127\.0\.0\.1:(\d+)$/.exec(url ?? "") ?? [];
    if (!port) return client.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const encoded = headers["proxy-authorization"]?.replace(/^Basic /, "");
    tunnels.push({ port: Number(port), login: encoded && atob(encoded) });
    const upstream = connect(Number(port), "127.0.0.1", () => {
      client.write("HTTP/1.1 200 Connection established\r\n\r\n");
      upstream.write(head);
      client.pipe(upstream).pipe(client);
    });
    const breakBoth = () => (client.destroy(), upstream.destroy());
    for (const socket of [client, upstream]) sockets.push(socket.on("error", breakBoth));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    host: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    tunnels,
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
