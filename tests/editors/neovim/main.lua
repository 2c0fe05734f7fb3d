-- Runs each test in a Neovim of its own, which it drives over RPC with the keys that a user would press.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
package.path = here .. '/?.lua;' .. package.path
local Editor = require('editor')

local passed, failed = 0, 0
for _, file in ipairs({ 'evaluation', 'editing', 'formats' }) do
  for name, test in vim.spairs(require(file)) do
    if name:find(arg[1] or '', 1, true) then
      local editor = Editor.new()
      local ok, reason = xpcall(function()
        test(editor)
        assert(editor:lua('return vim.v.errmsg') == '', editor:messages())
      end, debug.traceback)
      editor:close()
      io.write(ok and 'ok    ' or 'FAIL  ', name, ok and '\n' or '\n' .. reason .. '\n')
      passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
    end
  end
end
io.write(('neovim: %d passed, %d failed\n'):format(passed, failed))
os.exit(failed == 0 and passed > 0 and 0 or 1)
