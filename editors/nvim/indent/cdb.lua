-- Indents like Python, except after maths.

if vim.b.did_indent then
  return
end
vim.cmd.runtime('indent/python.vim')
vim.bo.indentexpr = "v:lua.require'cdbls.indent'.of_line(v:lnum)"
