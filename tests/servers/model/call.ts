// What the two protocols have in common.
export interface Call {
  model: string;
  system: string;
  /** The user's messages, joined. */
  user: string;
  maxTokens?: number;
}

/** What the model says. A string is a finished reply. */
export interface Answer {
  text: string;
  ending?: "complete" | "truncated" | "refused" | "tool";
}

/** An error reply. */
export class Refusal extends Error {
  constructor(readonly status: number, message: string, readonly code?: string) {
    super(message);
  }
}

export interface Dialect {
  path: string;
  /** Throws unless the headers are right. With no `key`, none is needed. */
  admit(headers: Headers, key: string | undefined): void;
  read(body: unknown): Call;
  reply(call: Call, answer: Answer): object;
  error(refusal: Refusal): object;
}

export function tokensIn(text: string): number {
  return Math.ceil(text.length / 4);
}

/** The text of a message's content: a string or text parts. */
export function textOf(content: string | { text: string }[] = ""): string {
  return typeof content === "string" ? content : content.map(({ text }) => text).join("");
}
