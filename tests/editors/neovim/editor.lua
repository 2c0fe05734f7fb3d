-- A headless Neovim with the plugin, in a project folder of its own.

local here = vim.fs.dirname(debug.getinfo(1, 'S').source:sub(2))

-- Only a failing test waits this long.
local PATIENCE_MS = 90000

local Editor = { repository = vim.fs.normalize(here .. '/../../..') }
Editor.__index = Editor

function Editor.new()
  local editor = setmetatable({ project = vim.fn.tempname() }, Editor)
  vim.fn.mkdir(editor.project .. '/.git', 'p')
  editor:start()
  return editor
end

function Editor:start()
  local command = { vim.v.progpath, '--embed', '--headless', '-n', '-i', 'NONE', '-u', here .. '/init.lua' }
  local env = { CDBLS_CACHE_DIR = self.project .. '/.cache' }
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.project, env = env })
  self:lua([[
    vim.o.columns = 200
    _G.questions = {}
    vim.ui.select = function(_, options, choose)
      table.insert(_G.questions, options.prompt)
      choose(_G.answer)
    end
  ]])
end

function Editor:close()
  vim.rpcnotify(self.channel, 'nvim_command', 'qall!')
  vim.fn.jobwait({ self.channel }, 10000)
  vim.fn.jobstop(self.channel)
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { ... })
end

function Editor:command(command)
  vim.rpcrequest(self.channel, 'nvim_command', command)
end

function Editor:press(keys)
  self:lua([[vim.api.nvim_feedkeys(vim.keycode(...), 'tx', false)]], keys)
end

function Editor:messages()
  return self:lua([[return vim.fn.execute('messages')]])
end

---The answer that the user will give to any question.
function Editor:will_answer(answer)
  self:lua('_G.answer = ...', answer)
end

function Editor:question_count()
  return self:lua('return #_G.questions')
end

function Editor:has_file(name)
  return vim.uv.fs_stat(vim.fs.joinpath(self.project, name)) ~= nil
end

function Editor:write(name, text)
  vim.fn.writefile(vim.split(text, '\n'), vim.fs.joinpath(self.project, name))
end

function Editor:open(name, text)
  self:write(name, text)
  self:command('edit ' .. name)
  self:wait_for(true, [[return #vim.lsp.get_clients({ bufnr = 0, name = 'cdbls' }) == 1]])
end

---Waits until Lua code returns the expected value, or a string that contains it.
function Editor:wait_for(expected, code, ...)
  local actual
  local deadline = vim.uv.hrtime() + PATIENCE_MS * 1e6
  while vim.uv.hrtime() < deadline do
    actual = self:lua(code, ...)
    local both_strings = type(actual) == 'string' and type(expected) == 'string'
    if both_strings and actual:find(expected, 1, true) or vim.deep_equal(actual, expected) then
      return
    end
    vim.wait(50)
  end
  error(('expected %s, got %s\n%s'):format(vim.inspect(expected), vim.inspect(actual), self:messages()), 2)
end

function Editor:wait_for_diagnostics(codes)
  self:wait_for(codes, [[
    local diagnostics = vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })
    return vim.tbl_map(function(diagnostic) return diagnostic.code end, diagnostics)
  ]])
end

---Waits until these are the texts drawn at the end of a line.
function Editor:wait_for_inline(line, texts)
  self:wait_for(texts, [[
    local row = ... - 1
    local marks = vim.api.nvim_buf_get_extmarks(0, -1, { row, 0 }, { row, -1 }, { details = true, type = 'virt_text' })
    return vim.tbl_map(function(mark) return vim.trim(mark[4].virt_text[1][1]) end, marks)
  ]], line)
end

function Editor:wait_for_inline_part(line, text)
  self:wait_for(text, [[
    local row = ... - 1
    local marks = vim.api.nvim_buf_get_extmarks(0, -1, { row, 0 }, { row, -1 }, { details = true, type = 'virt_text' })
    return marks[1] and marks[1][4].virt_text[1][1]
  ]], line)
end

function Editor:wait_for_results_window(text)
  self:wait_for(text, [[return table.concat(vim.fn.getbufline('cdbls://results', 1, '$'), '\n')]])
end

function Editor:wait_for_parser()
  self:wait_for(true, 'return vim.b.ts_highlight')
end

return Editor
