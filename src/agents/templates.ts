import { MAX_CONFIG_BYTES } from "../config/validate.ts";
import { digest } from "../sync/mark.ts";
import { decode } from "../workspace/decode.ts";
import type { Files } from "../workspace/files.ts";

/** The name that opts out of a template. */
export const NO_AGENT = /^none$/i;

export interface Template {
  name: string;
  prompt: string;
  /** Changes whenever the template's result may. */
  digest: string;
  /** Its file; none for a built-in one. */
  path?: string;
  /** Without a model, the built-in extraction of task fields stands in for it. */
  extracts: boolean;
}

export interface Templates {
  has(name: string): boolean;
  /** Throws if the template's file cannot be read. */
  get(name: string): Template | undefined;
  names(): string[];
}

const TASK_TEMPLATES = ["Task Template", "Sprint Task Template"];

function fold(name: string): string {
  return name.trim().toLowerCase().replace(/[\s_-]+/g, "_");
}

/** The repository's templates and the built-in ones. */
export function findTemplates(files: Files): Templates {
  const get = (name: string): Template | undefined => {
    const path = `.mdspec/agents/${fold(name)}.md`;
    const builtIn = TASK_TEMPLATES.find((each) => fold(each) === fold(name));
    if (!files.has(path)) {
      return builtIn ? { name: builtIn, prompt: "", digest: digest(builtIn), extracts: true } : undefined;
    }
    const prompt = decode(files.read(path, MAX_CONFIG_BYTES)).text;
    return { name, prompt, digest: digest(prompt), path, extracts: false };
  };
  return { has: (name) => get(name) !== undefined, get, names: () => TASK_TEMPLATES };
}
