/** Typesets results and prose with KaTeX. */

import katex from "katex";

import type { Paragraph, ResultPage } from "../protocol";
import { element } from "./dom";

const OPTIONS = { strict: false, trust: false, maxSize: 20 };

/** The terms flow and wrap like words, or each starts a row of its own. */
export function formula({ latex, text, rows, labels, page }: ResultPage): HTMLElement {
  const terms = latex.map((term, index) => typeset(term, text[index] ?? term, !rows && index + page > 0));
  const row = (term: HTMLElement, index: number) => {
    const label = labels[index];
    const made = element("div", "row", term);
    return label ? element("div", `change ${label}`, element("span", "label", label), made) : made;
  };
  if (terms.length === 0) return element("div", "formula");
  return element("div", "formula", ...(rows ? terms.map(row) : [element("div", "row", ...terms)]));
}

export function paragraph({ heading, parts }: Paragraph): HTMLElement {
  const part = ({ kind, text }: Paragraph["parts"][number]) => {
    if (kind === "text") return text;
    const maths = element("span", "");
    katex.render(text, maths, { ...OPTIONS, displayMode: kind === "display", throwOnError: false });
    return maths;
  };
  return element(heading ? "h2" : "p", "prose", ...parts.map(part));
}

/** Each line of the LaTeX is a fragment that stays in one piece. */
function typeset(latex: string, text: string, followsTerm: boolean): HTMLElement {
  const fragment = (line: string, index: number) => {
    const made = element("span", "fragment");
    // The empty group makes a leading sign a binary operator, with its spacing.
    katex.render(`\\displaystyle ${followsTerm || index > 0 ? "{}" : ""}${line}`, made, OPTIONS);
    return made;
  };
  try {
    return element("span", "term", ...latex.split("\n").map(fragment));
  } catch {
    return element("span", "term", element("code", "", text));
  }
}
