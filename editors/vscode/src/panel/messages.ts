/** What the extension and the panel's webview say to each other. */

import type { CopyFormat, Result, ResultPage } from "../protocol";

export type ToPanel =
  | { type: "results"; uri: string; results: Result[]; notice: string }
  | { type: "cursor"; line: number }
  | { type: "page"; uri: string; id: number; page: ResultPage };

export type FromPanel =
  | { type: "ready" }
  | { type: "reveal"; line: number }
  | { type: "page"; uri: string; id: number; page: number }
  | { type: "copy"; uri: string; id: number; format: CopyFormat };
