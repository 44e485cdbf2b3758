import * as v from "valibot";
import { Refusal } from "./call.ts";

export const content = v.union([v.string(), v.array(v.strictObject({ type: v.literal("text"), text: v.string() }))]);
export const tokenLimit = v.pipe(v.number(), v.integer(), v.minValue(1));
export const between = (least: number, most: number) => v.pipe(v.number(), v.minValue(least), v.maxValue(most));

/** The body, or a 400 that names the first fault. */
export function validated<Schema extends v.GenericSchema>(schema: Schema, body: unknown): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, body);
  if (success) return output;
  throw new Refusal(400, `${v.getDotPath(issues[0]) ?? "body"}: ${issues[0].message}`);
}
