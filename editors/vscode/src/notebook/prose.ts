/** Typesets the prose of a .cnb file. It stays LaTeX in the cell, and becomes Markdown only to be shown. */

interface MarkdownIt {
  core: { ruler: { before: (anchor: string, name: string, rule: (state: State) => void) => void } };
}

interface State {
  src: string;
  env: { outputItem?: { metadata?: { cnb?: unknown } } } | undefined;
}

interface RendererContext {
  getRenderer(id: string): Promise<{ extendMarkdownIt: (extend: (markdown: MarkdownIt) => void) => void } | undefined>;
}

export async function activate(context: RendererContext): Promise<void> {
  const renderer = await context.getRenderer("vscode.markdown-it-renderer");
  renderer?.extendMarkdownIt((markdown) => {
    markdown.core.ruler.before("normalize", "cadabra", (state) => {
      const stored = state.env?.outputItem?.metadata?.cnb;
      // Outputs carry their JSON too, but are Markdown already.
      if (typeof stored === "string" && /^\t"cell_type": "latex"/m.test(stored)) state.src = asMarkdown(state.src);
    });
  });
}

const DISPLAYED = String.raw`\\begin\{(equation|align|eqnarray|gather|dmath)\*?\}([^]*?)\\end\{\1\*?\}|\\\[([^]*?)\\\]|\$\$([^]*?)\$\$`;
const INLINE = String.raw`(?<!\\)\$([^$]+)\$`;
const CODE = String.raw`\\verb(.)(.*?)\6|\\begin\{verbatim\}([^]*?)\\end\{verbatim\}|\\(?:algo|prop|texttt)\{([^{}]*)\}`;
const LITERAL = new RegExp([DISPLAYED, INLINE, CODE].join("|"), "g");

const REPLACEMENTS: [RegExp, string][] = [
  [/(?<!\\)%.*/g, ""],
  [/^[ \t]+/gm, ""],
  [/``|''/g, '"'],
  [/(?<!\\)[*_<>`#[\]]/g, "\\$&"],
  [/\\(?:emph|textit)\{([^{}]*)\}/g, "*$1*"],
  [/\\textbf\{([^{}]*)\}/g, "**$1**"],
  [/\\(?:algorithm|property|package)\{([^{}]*)\}\{([^{}]*)\}/g, "\n## $1\n\n*$2*\n\n"],
  [/\\(?:title|section)(?:\\\*)?\{([^{}]*)\}/g, "\n## $1\n"],
  [/\\(?:sub)+section(?:\\\*)?\{([^{}]*)\}/g, "\n### $1\n"],
  [/\\(?:begin|end)\{(?:itemize|enumerate|center)\}/g, "\n"],
  [/\\item\b/g, "\n- "],
  [/~/g, "\u00a0"],
];

function asMarkdown(latex: string): string {
  // Maths and code are set aside, behind characters for private use, while the words around them are translated.
  const literals: string[] = [];
  const setAside = (_: string, ...groups: (string | undefined)[]) => {
    const [environment, body, bracketed, doubled, inline, , verb, block, name] = groups;
    const displayed = (body ?? bracketed ?? doubled)?.replace(/\\label\{[^}]*\}|\\nonumber/g, "").trim();
    const isAligned = environment === "align" || environment === "eqnarray";
    if (displayed !== undefined) {
      literals.push(`\n\n$$\n${isAligned ? `\\begin{aligned}${displayed}\\end{aligned}` : displayed}\n$$\n\n`);
    } else if (inline !== undefined) literals.push(`$${inline.trim().replace(/\s+/g, " ")}$`);
    else if (block !== undefined) literals.push(`\n\n~~~~\n${block}\n~~~~\n\n`);
    else literals.push(`\`\` ${verb ?? name?.replaceAll("\\_", "_") ?? ""} \`\``);
    return `\ue000${literals.length - 1}\ue001`;
  };
  let text = latex.replace(LITERAL, setAside);
  for (const [pattern, replacement] of REPLACEMENTS) text = text.replace(pattern, replacement);
  return text.replace(/\ue000(\d+)\ue001/g, (_, number: string) => literals[Number(number)] ?? "");
}
