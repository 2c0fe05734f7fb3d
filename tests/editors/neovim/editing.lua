-- What the plugin gives without running anything.

local tests = {}

tests['the parser builds itself, and tells a wildcard from a comment'] = function(editor)
  editor:open('a.cdb', 'D{#}::Derivative.  # why')
  editor:wait_for_parser()
  local capture_at = [[
    vim.treesitter.get_parser():parse()
    return vim.iter(vim.treesitter.get_captures_at_pos(0, 0, ...)):last().capture
  ]]
  editor:wait_for('character.special', capture_at, 2)
  editor:wait_for('type', capture_at, 8)
  editor:wait_for('comment', capture_at, 21)
  for _, query in ipairs({ 'folds', 'indents', 'locals' }) do
    assert(editor:lua([[return vim.treesitter.query.get('cdb', ...) ~= nil]], query))
  end
end

tests['blocks and maths are indented and folded'] = function(editor)
  editor:open('a.cdb', '')
  editor:wait_for_parser()
  editor:press('iconverge(ex):<CR>rule := a<CR>+ b<CR>+ c.<CR>f(ex)<Esc>')
  local expected = { 'converge(ex):', '    rule := a', '          + b', '          + c.', '    f(ex)' }
  editor:wait_for(expected, [[return vim.fn.getline(1, '$')]])
  editor:command('setlocal foldmethod=expr')
  editor:wait_for({ 1, 2, 2, 2, 1 }, 'return vim.tbl_map(vim.fn.foldlevel, { 1, 2, 3, 4, 5 })')
end

tests['a quick fix mends a misspelt property'] = function(editor)
  editor:open('a.cdb', 'A_{m n}::Symetric.')
  editor:wait_for(1, 'return #vim.diagnostic.get(0)')
  editor:press('fS')
  editor:lua('vim.ui.select = function(actions, _, choose) choose(actions[1]) end')
  editor:press('gra')
  editor:wait_for({ 'A_{m n}::Symmetric.' }, [[return vim.fn.getline(1, '$')]])
end

tests['a hover shows the result as text'] = function(editor)
  editor:open('a.cdb', [[ex := \alpha + \alpha;]])
  editor:command('Cdbls evaluate')
  editor:wait_for_inline(1, { '2 α' })
  editor:press('K')
  editor:wait_for('2 α', [[
    local window = vim.b.lsp_floating_preview
    return window and table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, '$'), '\n')
  ]])
end

tests['checkhealth finds everything, and the help opens'] = function(editor)
  editor:open('a.cdb', '')
  editor:wait_for_parser()
  editor:command('checkhealth cdbls')
  local report = editor:lua([[return table.concat(vim.fn.getline(1, '$'), '\n')]])
  assert(report:find('OK cdbls %d') and report:find('OK Python 3') and not report:find('ERROR'), report)
  editor:command('help :Cdbls')
  editor:wait_for('*:Cdbls*', [[return vim.fn.getline('.')]])
end

tests['a missing server is explained'] = function(editor)
  editor:lua([[vim.lsp.config('cdbls', { cmd = { 'no-such-cdbls', 'lsp' } })]])
  editor:command('edit a.cdb')
  assert(editor:messages():find('`no-such-cdbls` was not found. Run `cargo build --release`', 1, true))
end

tests['no program is taken from the folder that is being edited'] = function(editor)
  for _, name in ipairs({ 'cdbls', 'cc' }) do
    editor:write(name, '#!/bin/sh')
    vim.fn.setfperm(editor.project .. '/' .. name, 'rwx------')
  end
  local found = editor:lua([[
    vim.env.PATH = '.::' .. vim.env.PATH
    return { require('cdbls.paths').server(), require('cdbls.parser').compiler() }
  ]])
  for _, program in ipairs({ found[1], found[2] }) do
    assert(program:find('^/') and not program:find(editor.project, 1, true), program)
  end
end

return tests
