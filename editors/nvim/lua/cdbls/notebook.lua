-- A .cnb notebook is JSON, which is no pleasure to edit, so the plugin offers to make a script of it.

local paths = require('cdbls.paths')
local server = require('cdbls.server')

local M = {}

---@param notebook string
---@param script string
local function convert(notebook, script)
  local program = paths.program(server.program() or paths.server())
  if not program then
    return vim.notify('cdbls: the server was not found. ' .. server.install_advice, vim.log.levels.ERROR)
  end
  local answer = vim.system({ program, 'convert', notebook, script }, { text = true }):wait()
  if answer.code ~= 0 then
    return vim.notify(vim.trim(answer.stderr), vim.log.levels.ERROR)
  end
  vim.cmd.edit(vim.fn.fnameescape(script))
end

---@param notebook string
function M.offer_conversion(notebook)
  local script = vim.fn.fnamemodify(notebook, ':r') .. '.cdb'
  local exists = vim.uv.fs_stat(script) ~= nil
  local question = exists and 'Open the script %s instead?' or 'Convert this notebook to the script %s?'
  vim.ui.select({ 'Yes', 'No' }, { prompt = question:format(vim.fs.basename(script)) }, function(choice)
    if choice == 'Yes' and exists then
      vim.cmd.edit(vim.fn.fnameescape(script))
    elseif choice == 'Yes' then
      convert(notebook, script)
    end
  end)
end

return M
