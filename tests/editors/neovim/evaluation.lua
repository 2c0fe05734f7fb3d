-- When a file runs, and how its results are shown.

local tests = {}

local LEAVES_A_TRACE = "open('ran', 'a').write('x')\nex := x + x;"

local function run_count(editor)
  return math.max(vim.fn.getfsize(editor.project .. '/ran'), 0)
end

tests['a broken index is reported; mended and saved, the connection is metric'] = function(editor)
  local proof = table.concat(vim.fn.readfile(editor.repository .. '/examples/metric-connection.cdb'), '\n')
  local broken, changes = proof:gsub('g_{b d}', 'g_{b e}', 1)
  assert(changes == 1)
  editor:open('proof.cdb', broken)
  editor:wait_for('free-index-mismatch', 'return vim.inspect(vim.diagnostic.get(0))')

  editor:press('/g_{b e/e<CR>rd')
  editor:wait_for_diagnostics({})
  editor:will_answer('Yes')
  editor:command('write')
  editor:wait_for_inline(#vim.split(proof, '\n'), { '0' })
end

tests['opening, hovering and a declined save run nothing'] = function(editor)
  editor:open('a.cdb', LEAVES_A_TRACE .. '\nwrong := A_{m} + B_{n}.')
  editor:wait_for_diagnostics({ 'free-index-mismatch' })
  editor:press('2GKGdd')
  editor:wait_for_diagnostics({})
  editor:will_answer('No')
  editor:command('write')
  editor:wait_for(1, 'return #_G.questions')
  editor:command('write')
  assert(not editor:has_file('ran'))

  -- A run that is asked for shows that one would have been noticed.
  editor:press([[gg0f'ci'asked<Esc>]])
  editor:command('Cdbls evaluate')
  editor:wait_for_inline(2, { '2 x' })
  assert(editor:has_file('asked') and not editor:has_file('ran'))
  assert(editor:question_count() == 1)
end

tests['a project is trusted in later sessions too, yet opening runs nothing'] = function(editor)
  editor:will_answer('Yes')
  editor:open('a.cdb', LEAVES_A_TRACE)
  editor:command('write')
  editor:wait_for_inline(2, { '2 x' })

  editor:close()
  editor:start()
  editor:open('a.cdb', LEAVES_A_TRACE .. '\nwrong := A_{m} + B_{n}.')
  editor:wait_for_diagnostics({ 'free-index-mismatch' })
  editor:press('Gdd:write<CR>')
  editor:wait_for_inline(2, { '2 x' })
  assert(run_count(editor) == 2 and editor:question_count() == 0)
end

tests['an edit marks results as stale, and they can be cleared'] = function(editor)
  editor:open('a.cdb', 'ex := x + x;')
  editor:command('Cdbls evaluate')
  editor:wait_for_inline(1, { '2 x' })
  editor:press('fxry')
  editor:wait_for_inline(1, { '(stale) 2 x' })
  editor:command('Cdbls clear')
  editor:wait_for_inline(1, {})
end

tests['the running statement is marked, and can be interrupted'] = function(editor)
  editor:open('a.cdb', 'import time\ntime.sleep(600)')
  editor:command('Cdbls evaluate')
  editor:wait_for_inline(2, { 'running…' })
  editor:command('Cdbls interrupt')
  editor:wait_for_inline(2, {})
end

tests['the results window follows the cursor, turns pages, pins and copies'] = function(editor)
  editor:open('a.cdb', "short := \\alpha + b;\nlong = Ex(' + '.join(f'x{n}' for n in range(70)));")
  editor:command('Cdbls evaluate | Cdbls results')
  editor:wait_for_results_window('  α\n  + b')
  editor:press('<C-w>jgi')
  editor:wait_for([[\alpha + b]], [[return vim.fn.getreg('"')]])

  editor:press('<C-w>kj')
  editor:wait_for_results_window('Line 2 · page 1 of 2')
  editor:press('<C-w>j]]')
  editor:wait_for_results_window('page 2 of 2')

  editor:press('p<C-w>kggO<Esc>')
  editor:wait_for_results_window('Line 3 · page 2 of 2')
  editor:command('Cdbls results')
  editor:wait_for(1, [[return vim.fn.winnr('$')]])
end

tests['a marked step gets a tick or an error, and results are explained'] = function(editor)
  editor:open('a.cdb', [[
{a,b}::Indices(position=independent).
F_{a b}::AntiSymmetric.
ex := (A + B) v^{a}.
# cdbls: verify
distribute(ex)
substitute(ex, $v_{b} -> w_{b}$)
# cdbls: verify
substitute(ex, $A -> C$)
zero := F_{a b} v^{a} v^{b};]])
  editor:command('Cdbls evaluate')
  editor:wait_for_inline(5, { '✓ A v^a + B v^a' })
  editor:wait_for_inline(8, { '✗ C v^a + B v^a' })
  editor:wait_for('changed-value', 'return vim.inspect(vim.diagnostic.get(0))')
  editor:wait_for_inline_part(6, 'unchanged: A v^a + B v^a  · ')
  editor:wait_for_inline_part(9, 'zero')

  editor:press('8G')
  editor:command('Cdbls results')
  editor:press('<C-w>jc')
  editor:wait_for_results_window('removed  + A v^a\n  added    + C v^a')
end

tests['a file runs down to the cursor, exports, and has its results after a restart'] = function(editor)
  editor:open('a.cdb', "# A sum.\nex := x + x;\nopen('ran', 'w')")
  editor:press('j')
  editor:command('Cdbls here')
  editor:wait_for_inline(2, { '2 x' })
  editor:command('Cdbls export a.html')
  editor:wait_for('<p>A sum.</p>', [[return vim.uv.fs_stat('a.html') and table.concat(vim.fn.readfile('a.html'))]])
  editor:wait_for(true, [[return vim.fn.glob(vim.env.CDBLS_CACHE_DIR .. '/cdbls-results/*.json') ~= '']])
  editor:close()
  editor:start()
  editor:command('edit a.cdb')
  editor:wait_for_inline(2, { '(stale) 2 x' })
  assert(not editor:has_file('ran'))
end

tests['a key opens a plot'] = function(editor)
  editor:open('a.cdb', 'import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.show()')
  editor:lua('vim.ui.open = function(path) _G.opened = vim.fn.readblob(path):sub(2, 4) end')
  editor:command('Cdbls evaluate')
  editor:wait_for_inline(3, { '1 plot' })
  editor:press('G')
  editor:command('Cdbls results')
  editor:wait_for_results_window('Press o')
  editor:press('<C-w>jo')
  editor:wait_for('PNG', 'return _G.opened')
end

return tests
