// Anthropic's Messages API, version 2023-06-01, without streaming and tools.
import * as v from "valibot";
import { type Dialect, Refusal, textOf, tokensIn } from "./call.ts";
import { between, content, tokenLimit, validated } from "./validated.ts";

const REQUEST = v.strictObject({
  model: v.string(),
  max_tokens: tokenLimit,
  system: v.optional(content),
  messages: v.pipe(v.array(v.strictObject({ role: v.picklist(["user", "assistant"]), content })), v.minLength(1)),
  temperature: v.optional(between(0, 1)),
  stop_sequences: v.optional(v.array(v.string())),
  stream: v.optional(v.literal(false)),
});
const STOP_REASONS = { complete: "end_turn", truncated: "max_tokens", refused: "refusal", tool: "tool_use" };
const ERROR_TYPES: Record<number, string> = {
  401: "authentication_error",
  403: "permission_error",
  404: "not_found_error",
  429: "rate_limit_error",
  500: "api_error",
  529: "overloaded_error",
};

export const anthropic: Dialect = {
  path: "/v1/messages",
  admit(headers, key) {
    if (key && headers.get("x-api-key") !== key) throw new Refusal(401, "invalid x-api-key");
    if (headers.get("anthropic-version") !== "2023-06-01") throw new Refusal(400, "anthropic-version is required");
  },
  read(body) {
    const { model, max_tokens, system, messages } = validated(REQUEST, body);
    const texts = messages.map((message) => textOf(message.content));
    if (texts.some((text) => text.trim() === "")) throw new Refusal(400, "messages: content must not be blank");
    const user = texts.filter((_, index) => messages[index].role === "user").join("\n");
    return { model, system: textOf(system), user, maxTokens: max_tokens };
  },
  reply: ({ model, system, user }, { text, ending = "complete" }) => ({
    id: "msg_local",
    type: "message",
    role: "assistant",
    model,
    // A reply may open with thinking, and its text may come in any number of blocks.
    content: [
      { type: "thinking", thinking: "Reading the spec.", signature: "local" },
      ...[text.slice(0, 5), text.slice(5)].filter(Boolean).map((part) => ({ type: "text", text: part })),
    ],
    stop_reason: STOP_REASONS[ending],
    stop_sequence: null,
    usage: { input_tokens: tokensIn(system + user), output_tokens: tokensIn(text) },
  }),
  error: ({ status, message }) => (
    { type: "error", error: { type: ERROR_TYPES[status] ?? "invalid_request_error", message } }
  ),
};
