-- LaTeX files and notebooks.

local tests = {}

local PAPER = [[
\documentclass{article}
\begin{document}
We find \cdb{sum}.
\begin{cadabra}
   import os
   ex := A_{m} + A_{n};  # cdb (sum, ex)
\end{cadabra}
\end{document}]]

tests['a paper is coloured, checked, run on save, and tells the value of a tag'] = function(editor)
  editor:open('paper.tex', PAPER)
  editor:wait_for_diagnostics({ 'free-index-mismatch' })
  editor:wait_for('pythonInclude', [[return vim.fn.synIDattr(vim.fn.synID(5, 5, 1), 'name')]])
  editor:wait_for('tex', [[return vim.fn.synIDattr(vim.fn.synID(8, 2, 1), 'name')]])
  editor:press('/{n<CR>lrm')
  editor:will_answer('Yes')
  editor:command('write')
  editor:wait_for_inline(6, { '2 A_m' })
  editor:press('3G0fs')
  editor:press('K')
  editor:wait_for('2 A_m', [[
    local window = vim.b.lsp_floating_preview
    return window and table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, '$'), '\n')
  ]])
  editor:wait_for(true, [[return vim.uv.fs_stat('paper.cdbtex') ~= nil]])
end

tests['a paper without code gets no server until it is saved with some'] = function(editor)
  editor:write('plain.tex', '\\documentclass{article}\n\\begin{document}\n\\end{document}')
  editor:command('edit plain.tex | write')
  editor:lua('vim.wait(300)')
  assert(editor:lua('return #vim.lsp.get_clients({ _uninitialized = true })') == 0 and editor:question_count() == 0)
  editor:lua([[vim.fn.append(2, { '\\begin{cadabra}', 'A::Symetric.', '\\end{cadabra}' })]])
  editor:command('write')
  editor:wait_for('Symmetric', 'return vim.inspect(vim.diagnostic.get(0))')
end

tests['a notebook is converted on request'] = function(editor)
  editor:write('book.cnb', '{"cells": [{"cell_type": "input", "source": "ex := x;"}]}')
  editor:will_answer('Yes')
  editor:command('edit book.cnb')
  editor:wait_for({ 'book.cdb', 'ex := x;' }, [[return { vim.fn.expand('%:t'), vim.fn.getline(1) }]])
end

return tests
