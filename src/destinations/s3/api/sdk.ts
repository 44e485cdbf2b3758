// The only importer of the AWS SDK. It is slow to load, so this module is imported at the first request.
import { Readable } from "node:stream";
import { S3Client } from "@aws-sdk/client-s3";
import { buildQueryString, type HttpRequest, HttpResponse } from "@smithy/core/protocols";
import type { HttpClient } from "../../../http/mod.ts";
import type { Access } from "./access.ts";

export {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
} from "@aws-sdk/client-s3";

/** An SDK client that sends through `http`. Each option is stated, or the SDK would take it from the process. */
export function createClient({ endpoint, region, credentials, profile, fips }: Access, http: HttpClient): S3Client {
  return new S3Client({
    region,
    credentials,
    profile,
    endpoint: endpoint?.href,
    ignoreConfiguredEndpointUrls: true,
    forcePathStyle: endpoint !== undefined,
    useFipsEndpoint: fips,
    useDualstackEndpoint: false,
    useArnRegion: false,
    disableS3ExpressSessionAuth: true,
    authSchemePreference: [],
    defaultsMode: "standard",
    retryMode: "standard",
    maxAttempts: 1,
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    expectContinueHeader: false,
    userAgentAppId: "mdspec",
    cacheMiddleware: true,
    requestHandler: { handle: (request: HttpRequest) => handle(request, http) },
  });
}

/** The SDK's handler for `fetch` would pass each body through four web streams, which takes longer than signing it. */
async function handle(request: HttpRequest, http: HttpClient): Promise<{ response: HttpResponse }> {
  const { protocol, hostname, port, path, query, method, body } = request;
  const search = buildQueryString(query);
  const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ""}${path}${search && `?${search}`}`);
  const headers = Object.fromEntries(Object.entries(request.headers).map(([name, text]) => [name.toLowerCase(), text]));
  const reply = await http.send({ url, method, headers, body }, { retry });
  const response = new HttpResponse({
    statusCode: reply.status,
    headers: Object.fromEntries(reply.headers),
    body: Readable.from([reply.bytes], { objectMode: false }),
  });
  return { response };
}

function retry({ status }: { status: number }, body: string): boolean | undefined {
  if (status === 501) return false;
  return /<Code>(ConditionalRequestConflict|OperationAborted|RequestTimeout)</.test(body) || undefined;
}
