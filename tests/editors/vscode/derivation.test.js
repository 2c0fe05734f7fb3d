// Working on a derivation in VS Code: typing, checks of the mathematics, the panel, papers and notebooks.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";

import { Editor, until } from "./editor.js";

const CHECKED = String.raw`{a,b}::Indices(position=independent).
F_{a b}::AntiSymmetric.
ex := (A + B) v^{a}.
# cdbls: verify
distribute(ex)
substitute(ex, $v_{b} -> w_{b}$)
# cdbls: verify
substitute(ex, $A -> C$)
zero := F_{a b} v^{a} v^{b};
`;

const WIDE = String.raw`## Wide results
# The sum $\sum_n x_n$ is <b>long</b>.
long = Ex(' + '.join(f'x{n} y{n}' for n in range(30)))
ex := { z (@(long))**2 -> @(long)/z, \sqrt{@(long)} -> 1/@(long) };
import matplotlib.pyplot as plt
plt.plot([0, 1])
plt.show()
1/0
`;

const PAPER = String.raw`\documentclass{article}
\begin{document}
\cdb{sum} is what we find.
\begin{cadabra}
   ex := A_{m} + A_{n};  # cdb (sum, ex)
\end{cadabra}
\end{document}
`;

const ID = "18446744073709551557";
const NOTEBOOK = String.raw`{"version": 1.0, "mystery": [1e3], "cells": [
  {"cell_id": ${ID}, "cell_type": "latex", "hidden": true, "source": "\\section{Sums} With \\emph{care}, $x^2$."},
  {"cell_type": "input", "extra": 7, "source": "first := A_{m} + A_{m}.", "cells": [{"cell_type": "novel", "source": "?"}]},
  {"cell_type": "input", "source": "ex := 3 @(first);",
   "cells": [{"cell_type": "latex_view", "source": "\\begin{dmath*}{}\\Omega\\end{dmath*}"}]},
  {"cell_type": "input", "source": "wrong := @(first) + B_{n}."}
]}`;

const JUPYTER = JSON.stringify({
  nbformat: 4,
  nbformat_minor: 2,
  metadata: { kernelspec: { name: "cadabra2", display_name: "Cadabra2", language: "python" } },
  cells: [{ cell_type: "code", metadata: {}, outputs: [], execution_count: null, source: ["wrong := A_{m} + B_{n}."] }],
});

describe("a derivation", () => {
  const editor = new Editor();

  before(async () => {
    const files = { "typed.cdb": "", "checked.cdb": CHECKED, "wide.cdb": WIDE, "paper.tex": PAPER };
    Object.assign(files, { "book.cnb": NOTEBOOK, "damaged.cnb": '{"cells": [', "jupyter.ipynb": JUPYTER });
    for (const [name, text] of Object.entries(files)) editor.write(name, text);
    await editor.start("typed.cdb", { settings: { "workbench.activityBar.location": "hidden" } });
    await editor.status(/^\s*cdbls\s*$/);
    await editor.pick(">View: Close Primary Side Bar");
  });
  after(() => editor.stop());
  const check = (name, steps) => test(name, () => editor.attempt(steps));

  check("Enter and space keep what was typed", async () => {
    await editor.open("typed.cdb");
    await editor.page.keyboard.type("V := m g\n + r");
    await editor.page.locator(".suggest-widget.visible", { hasText: "rule" }).waitFor();
    await editor.page.keyboard.type("\n + r x.");
    await editor.press("Escape", "Control+s");
    await until("the file", () => editor.read("typed.cdb"));
    assert.equal(editor.read("typed.cdb").replace(/\s+/g, " "), "V := m g + r + r x.");
  });

  check("a marked step gets a tick or an error, results are explained, and a slip loses none", async () => {
    await editor.open("checked.cdb");
    await editor.press("Shift+Enter");
    await editor.inline(/^✓ A v\^a/);
    await editor.inline(/^✗ C v\^a/);
    await editor.page.locator(".squiggly-error").first().waitFor();
    await editor.inline(/^unchanged: .* · ./);
    await editor.inline(/zero/);

    await editor.pick(">Cadabra: Show Results Panel");
    const step = editor.panel.locator(".step", { hasText: "A -> C" });
    await step.hover();
    await step.getByText("What changed").click();
    await step.locator(".removed .katex-html", { hasText: "A" }).waitFor();
    await step.locator(".added .katex-html", { hasText: "C" }).waitFor();
    await step.getByText("Pin", { exact: true }).click();

    await editor.goTo(4);
    await editor.page.keyboard.insertText("f(\n");
    await editor.press("Control+s");
    await editor.panel.locator(".stop").waitFor();
    await editor.panel.locator(".pinned .step.stale").waitFor();
    await editor.inline(/^\(A \+ B\) v\^a$/);
  });

  check("the panel wraps wide results, shows plots, and can be a document", async () => {
    await editor.open("wide.cdb");
    await editor.press("Shift+Enter");
    await editor.pick(">Cadabra: Show Results Panel");
    const { panel } = editor;
    await panel.getByText("Document", { exact: true }).click();
    await panel.locator("h2", { hasText: "Wide results" }).waitFor();
    await panel.locator("p.prose", { hasText: "<b>long</b>" }).locator(".katex").waitFor();
    await panel.locator(".stop", { hasText: "ZeroDivisionError" }).waitFor();
    await panel.locator(".row .katex").first().waitFor();
    assert.deepEqual([await panel.locator(".step").count(), await editor.overflowing()], [2, []]);
    await panel.locator(".stop").scrollIntoViewIfNeeded();
    await until("the plot", () => panel.locator(".step img").evaluate((image) => image.naturalWidth > 0));
    await panel.getByText("Steps", { exact: true }).click();
  });

  check("a paper is checked, run on save, and typesets a tag", async () => {
    await editor.goTo(1);
    await editor.open("paper.tex");
    await editor.page.locator(".squiggly-error").first().waitFor();
    await editor.goTo(5);
    await editor.press("End", ...Array(19).fill("ArrowLeft"), "Backspace", "m", "Escape", "Control+s");
    await editor.inline(/^2 A_m$/);
    await until("paper.cdbtex", () => editor.has("paper.cdbtex"));
    await editor.goTo(3);
    await editor.press(...Array(6).fill("ArrowRight"));
    await (await editor.hover()).locator("img").first().waitFor();
    await editor.press("Escape");
  });

  check("a notebook opens, runs, saves and reopens, and keeps what cdbls does not know", async () => {
    const { page, panel: outputs } = editor;
    await editor.pick(">View: Close All Editors");
    await editor.pick("book.cnb");
    await outputs.locator("h2", { hasText: "Sums" }).waitFor();
    await outputs.locator(".katex-html", { hasText: "Ω" }).waitFor();
    await page.locator(".cell-editor-container .squiggly-error").waitFor();
    const cell = page.locator(".cell-editor-container .view-line", { hasText: /^ex/ });
    await cell.click();
    await editor.press("Control+s");
    assert.equal(editor.read("book.cnb"), NOTEBOOK);

    await editor.press("Shift+Enter");
    await outputs.locator(".katex-html", { hasText: /6.?A/ }).waitFor();
    await editor.press("Control+s");
    await until("the new output", () => editor.read("book.cnb").includes("input_form"));
    const saved = editor.read("book.cnb");
    assert.match(saved, new RegExp(`"version": 1\\.0[^]*1e3[^]*${ID}`));
    assert.deepEqual(JSON.parse(saved).cells.toSpliced(2, 1), JSON.parse(NOTEBOOK).cells.toSpliced(2, 1));

    await editor.pick(">View: Close All Editors");
    await editor.pick("book.cnb");
    await outputs.locator(".katex-html", { hasText: /6.?A/ }).waitFor();
  });

  check("a damaged notebook is refused", async () => {
    await editor.pick("damaged.cnb");
    await editor.page.getByText("or a damaged one").first().waitFor();
    await editor.press("Control+s");
    assert.equal(editor.read("damaged.cnb"), '{"cells": [');
  });

  check("the cells of a Jupyter notebook for Cadabra are checked", async () => {
    await editor.pick(">View: Close All Editors");
    await editor.pick("jupyter.ipynb");
    await editor.page.locator(".cell-editor-container .squiggly-error").waitFor();
  });
});
