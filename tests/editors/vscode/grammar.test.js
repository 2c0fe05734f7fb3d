// The TextMate grammar, run by VS Code's own tokeniser on top of its own Python grammar.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";

import { repository } from "./editor.js";

const vscode = path.join(process.env.CODE_SERVER_DIR, "lib/vscode/");
const require = createRequire(vscode);
const oniguruma = require("vscode-oniguruma");
const { Registry } = require("vscode-textmate");

const GRAMMARS = {
  "source.cdb": path.join(repository, "editors/vscode/language/cdb.tmLanguage.json"),
  "text.tex.latex.cdb": path.join(repository, "editors/vscode/language/environment.tmLanguage.json"),
  "text.tex.latex.cdb.inline": path.join(repository, "editors/vscode/language/environment-maths.tmLanguage.json"),
  "text.tex.latex": path.join(vscode, "extensions/latex/syntaxes/LaTeX.tmLanguage.json"),
  "text.tex": path.join(vscode, "extensions/latex/syntaxes/TeX.tmLanguage.json"),
  "source.python": path.join(vscode, "extensions/python/syntaxes/MagicPython.tmLanguage.json"),
};

await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => GRAMMARS[scope] && JSON.parse(fs.readFileSync(GRAMMARS[scope], "utf8")),
  getInjections: (scope) => (scope === "text.tex.latex" ? ["text.tex.latex.cdb", "text.tex.latex.cdb.inline"] : []),
});
const script = await registry.loadGrammar("source.cdb");
const paper = await registry.loadGrammar("text.tex.latex");

/** Checks the innermost scope of the token after the `‸`, and that nothing is illegal or left open. */
function check(marked, scope, grammar = script) {
  let state = null;
  for (const line of `${marked}\npass`.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line.replace("‸", ""), state);
    state = ruleStack;
    assert.doesNotMatch(tokens.flatMap((token) => token.scopes).join(), /invalid/, marked);
    if (line.includes("‸")) {
      const found = tokens.find((token) => token.endIndex > line.indexOf("‸")).scopes.at(-1);
      assert.ok(found.startsWith(scope), `${marked}: ${found}`);
    }
  }
  assert.equal(state.depth, 1, marked);
}

test("grammar: a wildcard is no comment", () => {
  check("\\partial{‸#}::PartialDerivative.", "constant.language.wildcard");
  check("{a,u‸#}::Indices.", "constant.language.wildcard");
  check("D{ ‸# }::Derivative.", "constant.language.wildcard");
  check("f($D{‸#} -> Q??$)", "constant.language.wildcard");
  check("a := x.  # ‸why", "comment");
  check("a := x  # first.\n  ‸# more;\n  + y.", "comment");
});

test("grammar: maths goes on to its terminator", () => {
  check("a := V_{m ; n}\n  + ‸\\Gamma^{m}.", "support.function");
  check("d['k'] := A_{‸m} x^n;", "variable.parameter.index");
  check("    f(x) := @(x) x^‸n:", "variable.parameter.index");
  check("substitute(ex, $A\n  ‸-> B$);", "keyword.control.rule");
});

test("grammar: declarations", () => {
  check("{a,b}::Indices(‸position=fixed)", "variable.parameter.option");
  check("f' :: ‸Symbol;", "support.class");
  check("{a,\n b}::‸Indices(flat,\n values={t,x}).", "support.class");
});

test("grammar: Python stays Python", () => {
  check("x = l[::‸2]", "constant.numeric.dec.python");
  check("print('‸a := $b', f'A::B $')", "string");
  check("'''\n‸A::Symbol.\n'''", "string");
  check("‸converge(ex):\n    distribute(ex);", "keyword.control");
});

test("grammar: the environments of a paper, and nothing after them", () => {
  const within = (code, after = "") => `\\begin{cadabra}\n   ${code}\n\\end{cadabra}\n${after}`;
  check(within("a := A_{‸m}."), "variable.parameter.index", paper);
  check(within("substitute(ex, $A ‸-> B$)  # 5%"), "keyword.control.rule", paper);
  check(within("a := A +", "‸% prose"), "punctuation.definition.comment.tex", paper);
});
