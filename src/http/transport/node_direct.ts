import http from "node:http";
import https from "node:https";
import type { Socket } from "node:net";
import { clearTimeout, setTimeout } from "node:timers";
import type { Sender } from "./node.ts";
import type { ClientCertificate } from "./transport.ts";

const CONNECT_MS = 10_000;
/** Many servers close an idle connection after 5 s. A write that met one as it closed would have an unknown outcome. */
const IDLE_MS = 4000;

/** Sends with no proxy. */
export function directSender(certificate?: ClientCertificate): Sender {
  const pool = { keepAlive: true, timeout: IDLE_MS };
  const agents = { plain: new http.Agent(pool), secure: new https.Agent({ ...pool, ...certificate }) };
  return (url, { method, headers, body, signal }) =>
    new Promise((resolve, reject) => {
      const secure = url.protocol === "https:";
      (secure ? https : http).request(url, {
        method,
        // Node would send the body of a DELETE with no length.
        headers: body ? { ...headers, "content-length": body.length } : headers,
        agent: secure ? agents.secure : agents.plain,
        signal,
      })
        .on("socket", (socket) => socket.connecting && limitConnecting(socket, secure ? "secureConnect" : "connect"))
        .on("response", (reply) => resolve({ status: reply.statusCode!, headers: reply.headers, body: reply }))
        .on("error", reject)
        .end(body);
    });
}

/** Gives up on a connection before the request's own time-out, while it is still certain that nothing was sent. */
function limitConnecting(socket: Socket, connected: "connect" | "secureConnect"): void {
  const timer = setTimeout(() => socket.destroy(new Error("connect ETIMEDOUT")), CONNECT_MS);
  for (const event of [connected, "close"]) socket.once(event, () => clearTimeout(timer));
}
