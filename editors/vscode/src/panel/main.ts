/** The results panel's webview: the steps of a file in order, with the pinned ones kept above them. */

import "katex/dist/katex.css";
import "./style.css";

import type { Result } from "../protocol";
import { button, element, setChildren } from "./dom";
import { paragraph } from "./formula";
import type { Contents, Layout, ToPanel } from "./messages";
import { send, Step } from "./step";

/** What stands between the steps: prose, or the error that stopped the run. */
interface Block {
  line: number;
  element: HTMLElement;
}

const LAYOUTS: [layout: Layout, label: string, tooltip: string][] = [
  ["steps", "Steps", "Every statement with its result"],
  ["document", "Document", "Comments as prose, and the results that end in ;"],
  ["documentWithSteps", "Document with steps", "Comments as prose, and every result"],
];
const layoutButtons = LAYOUTS.map(([layout, label, tooltip]) => ({
  layout,
  element: button(label, tooltip, () => {
    send({ type: "layout", layout });
  }),
}));
const exportButtons = [
  button("HTML…", "Export as one HTML file", () => {
    send({ type: "export", format: "html" });
  }),
  button("LaTeX…", "Export as LaTeX", () => {
    send({ type: "export", format: "latex" });
  }),
];
const toolbar = element("div", "toolbar", ...layoutButtons.map((each) => each.element), element("span", "gap"), ...exportButtons);
const pinnedList = element("div", "pinned");
const stepList = element("div", "steps");
const notice = element("p", "notice");
document.body.append(toolbar, pinnedList, element("main", "", stepList, notice));

/** The steps of every file seen so far, so that pins outlast a look at another file. */
const stepsByFile = new Map<string, Step[]>();
let steps: Step[] = [];
let blocks: Block[] = [];
/** By their content, so that prose is not typeset again at each result. */
let paragraphs = new Map<string, HTMLElement>();
let layout: Layout = "steps";
let cursorLine = 0;
/** The user's own scrolling holds until the cursor moves. */
let followsCursor = true;
for (const type of ["wheel", "pointerdown", "keydown"]) addEventListener(type, () => (followsCursor = false));

addEventListener("message", ({ data: message }: MessageEvent<ToPanel>) => {
  switch (message.type) {
    case "results":
      steps = updated(stepsByFile.get(message.uri) ?? [], message.uri, message.results);
      stepsByFile.set(message.uri, steps);
      blocks = blocksOf(message);
      layout = message.layout;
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

/** Keeps the steps whose results remain. A new result takes over the pin and the view of the one that it replaces. */
function updated(old: Step[], uri: string, results: Result[]): Step[] {
  const unused = new Map(old.map((step) => [step.result.id, step]));
  const kept = results.map((result) => {
    const step = unused.get(result.id);
    unused.delete(result.id);
    return step;
  });
  const replaced = new Map([...unused.values()].map((step) => [step.result.startLine, step]));
  for (const step of unused.values()) step.dispose();
  return results.map((result, index) => {
    const step = kept[index] ?? new Step(uri, result, draw, replaced.get(result.startLine));
    step.result = result;
    return step;
  });
}

function blocksOf({ prose, stop }: Contents): Block[] {
  const earlier = paragraphs;
  paragraphs = new Map();
  const made = prose.map((each) => {
    const key = JSON.stringify([each.heading, each.parts]);
    const typeset = earlier.get(key) ?? paragraph(each);
    earlier.delete(key);
    paragraphs.set(key, typeset);
    return { line: each.line, element: typeset };
  });
  if (!stop) return made;
  const line = button(String(stop.startLine + 1), "Go to this line", () => {
    send({ type: "reveal", line: stop.startLine });
  });
  line.className = "line";
  return [...made, { line: stop.startLine, element: element("section", "stop", line, element("pre", "", stop.message)) }];
}

function draw(): void {
  document.body.dataset.layout = layout;
  for (const each of layoutButtons) each.element.ariaPressed = String(each.layout === layout);
  const shown = steps.filter((step) => layout !== "document" || step.result.displayed || step.pinned);
  const current = shown.findLast((step) => step.result.startLine <= cursorLine);
  for (const step of shown) step.draw(step === current);
  const placed = (pinned: boolean): Block[] =>
    shown.filter((step) => step.pinned === pinned).map((step) => ({ line: step.result.startLine, element: step.element }));
  const inOrder = (all: Block[]) => all.sort((a, b) => a.line - b.line).map((block) => block.element);
  setChildren(pinnedList, inOrder(placed(true)));
  setChildren(stepList, inOrder([...placed(false), ...blocks]));
  if (followsCursor && current) current.element.scrollIntoView({ block: "nearest" });
  else if (followsCursor) stepList.scrollIntoView({ block: "start" });
}
