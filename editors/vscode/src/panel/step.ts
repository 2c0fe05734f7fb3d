/** One step of the derivation in the panel: a statement and a page of its typeset result. */

import type { CopyFormat, Result, ResultPage, View } from "../protocol";
import { button, element } from "./dom";
import { formula } from "./formula";
import type { FromPanel } from "./messages";

const host = acquireVsCodeApi();

export function send(message: FromPanel): void {
  host.postMessage(message);
}

// A long derivation has thousands of steps, so each is fetched only when it is about to be seen.
const loaders = new WeakMap<Element, () => void>();
const visibility = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    visibility.unobserve(target);
    loaders.get(target)?.();
  }
});

const VIEWS: Record<View, [label: string, tooltip: string]> = {
  value: ["Result", "Show the whole result"],
  changes: ["What changed", "Show the terms that this step removed, added and changed"],
  independent: ["Independent only", "Leave out the components that follow by symmetry"],
};

export class Step {
  readonly element: HTMLElement;
  pinned: boolean;
  private view: View;
  private readonly line = button("", "Go to this line", () => {
    send({ type: "reveal", line: this.result.startLine });
  });
  private readonly pin: HTMLButtonElement;
  private readonly source = element("code", "source");
  private readonly views = element("span", "");
  private readonly body = element("div", "body");

  constructor(
    private readonly uri: string,
    public result: Result,
    onPin: () => void,
    replaced?: Step,
  ) {
    this.pinned = replaced?.pinned ?? false;
    this.view = replaced?.view ?? "value";
    this.pin = button("", "Keep this step in view", () => {
      this.pinned = !this.pinned;
      onPin();
    });
    const copies = [this.copyButton("latex", "LaTeX"), this.copyButton("input", "Input")];
    const actions = element("span", "actions", this.views, ...(result.kind === "output" ? [] : copies), this.pin);
    this.line.className = "line";
    this.body.append(element("div", "summary", result.text));
    this.element = element("section", "step", element("header", "", this.line, this.source, actions), this.body);
    loaders.set(this.element, () => {
      this.load(0);
    });
    visibility.observe(this.element);
  }

  draw(isCurrent: boolean): void {
    const line = String(this.result.startLine + 1);
    const pin = this.pinned ? "Unpin" : "Pin";
    if (this.line.textContent !== line) this.line.textContent = line;
    if (this.pin.textContent !== pin) this.pin.textContent = pin;
    this.element.classList.toggle("current", isCurrent);
    this.element.classList.toggle("stale", this.result.stale);
    this.element.dataset.verdict = this.result.verdict ?? "";
  }

  showPage(page: ResultPage): void {
    this.source.textContent = this.source.title = page.source;
    this.views.replaceChildren(...page.views.filter((view) => view !== page.view).map((view) => this.viewButton(view)));
    this.body.replaceChildren(
      formula(page),
      element("pre", "output", page.output),
      ...page.figures.map((src) => Object.assign(document.createElement("img"), { src, alt: "Figure" })),
      ...page.remarks.map((remark) => element("p", "remark", remark)),
      element("div", "summary", ...(page.pages > 1 ? [this.pager(page)] : []), page.summary),
    );
  }

  dispose(): void {
    visibility.unobserve(this.element);
  }

  private load(page: number): void {
    send({ type: "page", uri: this.uri, id: this.result.id, page, view: this.view });
  }

  private viewButton(view: View): HTMLButtonElement {
    return button(...VIEWS[view], () => {
      this.view = view;
      this.load(0);
    });
  }

  private copyButton(format: CopyFormat, label: string): HTMLButtonElement {
    return button(`Copy ${label}`, format === "latex" ? "Copy as LaTeX" : "Copy as Cadabra input", () => {
      send({ type: "copy", uri: this.uri, id: this.result.id, format });
    });
  }

  private pager({ page, pages }: ResultPage): HTMLElement {
    const turn = (label: string, tooltip: string, target: number) => {
      const made = button(label, tooltip, () => {
        this.load(target);
      });
      made.disabled = target === page || target < 0 || target >= pages;
      return made;
    };
    const before = [turn("«", "First page", 0), turn("‹", "Previous page", page - 1)];
    const after = [turn("›", "Next page", page + 1), turn("»", "Last page", pages - 1)];
    return element("nav", "", ...before, `page ${page + 1} of ${pages}`, ...after);
  }
}
