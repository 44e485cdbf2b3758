// Checks requests against a vendor's OpenAPI document, found in the folder that MDSPEC_CONTRACTS names.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020, type ValidateFunction } from "ajv/dist/2020.js";
import { parse as parseYaml } from "yaml";

/** Any part of a vendor's document. */
// deno-lint-ignore no-explicit-any
export type OpenApiNode = any;

export interface ApiRequest {
  method: string;
  /** As the document's `paths` spell it, with values filled in. */
  path: string;
  query: URLSearchParams;
  /** The parsed JSON body; undefined when there is none or it is not JSON. */
  body?: unknown;
}

/** Lists a request's faults; none when it is valid. */
export type RequestValidator = (request: ApiRequest) => string[];

type Amend = (document: OpenApiNode) => void;

const validators = new Map<string, RequestValidator>();

/**
 * The validator for one document, or undefined when MDSPEC_CONTRACTS is unset. `amend` corrects the document where the
 * service differs from it. Validators are cached by file and by the text of `amend`, so it must not depend on state.
 */
export function requestValidator(file: string, amend?: Amend): RequestValidator | undefined {
  const folder = Deno.env.get("MDSPEC_CONTRACTS");
  if (!folder) return undefined;
  const path = join(folder, file);
  const key = `${path}\n${amend}`;
  if (!validators.has(key)) {
    let api: Api | undefined;
    validators.set(key, (request) => (api ??= new Api(load(path, amend))).faults(request));
  }
  return validators.get(key);
}

function load(path: string, amend?: Amend): OpenApiNode {
  const text = readFileSync(path, "utf8");
  // JSON is YAML too, but its own parser is far quicker.
  const document = text.trimStart().startsWith("{") ? JSON.parse(text) : parseYaml(text);
  amend?.(document);
  return document;
}

class Api {
  // Vendors' patterns are not all valid in Unicode mode; references are not inlined, to keep compiling quick.
  #ajv = new Ajv2020({
    strict: false,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    unicodeRegExp: false,
    inlineRefs: false,
    code: { optimize: false },
  });
  #compiled = new Map<OpenApiNode, ValidateFunction>();
  #references = new Map<string, string>();
  #routes: { pattern: RegExp; variables: number; item: OpenApiNode }[];

  constructor(private document: OpenApiNode) {
    this.#routes = Object.entries(document.paths).map(([template, item]) => {
      const literals = template.split(/\{[^}]*\}/).map((part) => part.replace(/[^\w/-]/g, "\\$&"));
      return { pattern: new RegExp(`^${literals.join("[^/]+")}$`), variables: literals.length - 1, item };
    }).sort((a, b) => a.variables - b.variables);
  }

  faults({ method, path, query, body }: ApiRequest): string[] {
    const verb = method.toLowerCase();
    const item = this.#routes.find((route) => route.item[verb] && route.pattern.test(path))?.item;
    if (!item) return [`unknown operation ${method} ${path}`];
    const parameters = [...item[verb].parameters ?? [], ...item.parameters ?? []]
      .map((parameter) => this.#resolve(parameter))
      .filter((parameter) => parameter.in === "query");
    return [...this.#queryFaults(parameters, query), ...this.#bodyFaults(this.#resolve(item[verb].requestBody), body)];
  }

  #queryFaults(parameters: OpenApiNode[], query: URLSearchParams): string[] {
    const bare = (name: string) => name.replace(/\[\]$/, "");
    const sent = new Set(query.keys());
    const faults = parameters
      .filter(({ name, required }) => required && !sent.has(name) && !sent.has(`${name}[]`))
      .map(({ name }) => `query.${name} is required`);
    for (const name of sent) {
      const parameter = parameters.find((parameter) => bare(parameter.name) === bare(name));
      if (!parameter) faults.push(`query.${name} is unknown`);
      else if (parameter.schema) {
        const results = readings(query.getAll(name))
          .map((value) => this.#check(parameter.schema, value, `query.${name}`));
        if (results.every((result) => result.length > 0)) faults.push(...results[0]);
      }
    }
    return faults;
  }

  #bodyFaults(requestBody: OpenApiNode, body: unknown): string[] {
    const types = Object.keys(requestBody?.content ?? {});
    const json = types.find((type) => type.includes("json"));
    if (body === undefined) return requestBody?.required && json && types.length === 1 ? ["body is required"] : [];
    const schema = json && requestBody.content[json].schema;
    return schema ? this.#check(schema, body, "body") : [];
  }

  #check(schema: OpenApiNode, value: unknown, place: string): string[] {
    if (!this.#compiled.has(schema)) this.#compiled.set(schema, this.#ajv.compile(this.#jsonSchema(schema)));
    const validate = this.#compiled.get(schema)!;
    if (validate(value)) return [];
    // A failed union reports every branch; the deepest faults are those of the branch that was meant.
    const errors = validate.errors!.toSorted((a, b) => b.instancePath.length - a.instancePath.length);
    const faults = errors.map(({ instancePath, message, params }) =>
      `${place}${instancePath.replaceAll("/", ".")} ${message} ${params.additionalProperty ?? ""}`.trimEnd()
    );
    return [...new Set(faults)].slice(0, 10);
  }

  /** Turns an OpenAPI 3.0 or 3.1 schema into JSON Schema, registering what it refers to. */
  #jsonSchema(schema: OpenApiNode): OpenApiNode {
    if (Array.isArray(schema)) return schema.map((member) => this.#jsonSchema(member));
    if (typeof schema !== "object" || schema === null) return schema;
    const { nullable, id: _id, $id: _uri, discriminator: _discriminator, ...result } = schema;
    if (result.$ref) result.$ref = this.#register(result.$ref);
    for (const key of SUBSCHEMAS) if (key in result) result[key] = this.#jsonSchema(result[key]);
    for (const key of ["properties", "patternProperties"].filter((key) => result[key])) {
      result[key] = Object.fromEntries(Object.entries(result[key]).map(([name, s]) => [name, this.#jsonSchema(s)]));
    }
    for (const [flag, bound] of [["exclusiveMinimum", "minimum"], ["exclusiveMaximum", "maximum"]]) {
      if (typeof result[flag] === "boolean") result[flag] = result[flag] ? result[bound] : undefined;
    }
    if (!Array.isArray(result.required)) delete result.required;
    return nullable ? { anyOf: [result, { type: "null" }] } : result;
  }

  #register(reference: string): string {
    if (!this.#references.has(reference)) {
      const id = `schema${this.#references.size}`;
      this.#references.set(reference, id);
      this.#ajv.addSchema(this.#jsonSchema(this.#lookUp(reference)), id);
    }
    return this.#references.get(reference)!;
  }

  #resolve(node: OpenApiNode): OpenApiNode {
    return node?.$ref ? this.#resolve(this.#lookUp(node.$ref)) : node;
  }

  #lookUp(reference: string): OpenApiNode {
    const keys = decodeURIComponent(reference).split("/").slice(1);
    return keys.reduce((node, key) => node[key.replaceAll("~1", "/").replaceAll("~0", "~")], this.document);
  }
}

const SUBSCHEMAS = ["allOf", "anyOf", "oneOf", "not", "items", "prefixItems", "additionalProperties", "propertyNames"];

/** What a query parameter may stand for: text, a number or boolean, or a repeated or comma-separated list of them. */
function readings(values: string[]): unknown[] {
  const typed = (text: string) => /^(true|false|-?(0|[1-9]\d*)(\.\d+)?)$/.test(text) ? JSON.parse(text) : text;
  const members = values.flatMap((value) => value.split(","));
  const lists = [members.map(typed), members, values];
  return values.length === 1 ? [typed(values[0]), values[0], ...lists] : lists;
}
