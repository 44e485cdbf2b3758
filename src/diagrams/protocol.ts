// What passes between the program and the workers that draw. Bytes go as an ArrayBuffer: Deno looks through a typed
// array byte by byte, and runs out of memory on one the size of a font.
import type { Source } from "./languages.ts";

/** A PNG, and the size in CSS pixels to show it at. */
export interface Picture {
  png: Uint8Array;
  width: number;
  height: number;
}

/** Why there is no picture. */
export interface NotDrawn {
  /** All but `failure`, which is a matter of the machine, follow from the source alone. */
  cause: "syntax" | "unsupported" | "glyph" | "size" | "failure";
  /** A clause that gives the cause, and may go on to the cure. */
  reason: string;
  /** Within the source, from 1. */
  line?: number;
}

export type Drawing = Picture | NotDrawn;

export interface Request extends Source {
  /** Font files for the characters that the built-in ones lack. */
  fonts: ArrayBuffer[];
}

/** An SVG of plain shapes, with its text as outlines, and its size in whole pixels. */
export interface Figure {
  svg: string;
  width: number;
  height: number;
}

/** A request is answered with its figure, and a figure with its picture. */
export type Task = Request | Figure;

/** A picture on its way from the worker. */
export type Sent = Omit<Picture, "png"> & { png: ArrayBuffer };

/** The worker says `started` once the task's library has loaded, and then gives the result. */
export type Reply = "started" | Figure | Sent | NotDrawn;
