/** The results panel's webview: the steps of a file in order, with the pinned ones kept above them. */

import "katex/dist/katex.css";
import "./style.css";

import type { Result } from "../protocol";
import { element, setChildren } from "./dom";
import type { ToPanel } from "./messages";
import { send, Step } from "./step";

const pinnedList = element("div", "pinned");
const stepList = element("div", "steps");
const notice = element("p", "notice");
document.body.append(pinnedList, element("main", "", stepList, notice));

/** The steps of every file seen so far, so that pins outlast a look at another file. */
const stepsByFile = new Map<string, Step[]>();
let steps: Step[] = [];
let cursorLine = 0;
/** The user's own scrolling holds until the cursor moves. */
let followsCursor = true;
for (const type of ["wheel", "pointerdown", "keydown"]) addEventListener(type, () => (followsCursor = false));

addEventListener("message", ({ data: message }: MessageEvent<ToPanel>) => {
  switch (message.type) {
    case "results":
      steps = updated(stepsByFile.get(message.uri) ?? [], message.uri, message.results);
      stepsByFile.set(message.uri, steps);
      notice.textContent = message.notice;
      break;
    case "cursor":
      cursorLine = message.line;
      followsCursor = true;
      break;
    case "page":
      stepsByFile
        .get(message.uri)
        ?.find((step) => step.result.id === message.id)
        ?.showPage(message.page);
  }
  draw();
});
send({ type: "ready" });

/** Keeps the steps whose results remain. A new result takes over the pin of the one that it replaces. */
function updated(old: Step[], uri: string, results: Result[]): Step[] {
  const unused = new Map(old.map((step) => [step.result.id, step]));
  const kept = results.map((result) => {
    const step = unused.get(result.id);
    unused.delete(result.id);
    return step;
  });
  const pinnedLines = new Set<number>();
  for (const step of unused.values()) {
    if (step.pinned) pinnedLines.add(step.result.startLine);
    step.dispose();
  }
  return results.map((result, index) => {
    const step = kept[index] ?? new Step(uri, result, draw);
    step.result = result;
    step.pinned ||= pinnedLines.has(result.startLine);
    return step;
  });
}

function draw(): void {
  const current = steps.findLast((step) => step.result.startLine <= cursorLine);
  for (const step of steps) step.draw(step === current);
  const elements = (pinned: boolean) => steps.filter((step) => step.pinned === pinned).map((step) => step.element);
  setChildren(pinnedList, elements(true));
  setChildren(stepList, elements(false));
  if (followsCursor) (current ?? steps[0])?.element.scrollIntoView({ block: "nearest" });
}
