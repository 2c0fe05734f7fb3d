-- The subcommands of :Cdbls.

local server = require('cdbls.server')
local trust = require('cdbls.trust')
local window = require('cdbls.window')

local M = {}

---@param trusted boolean
---@return fun(buffer: integer)
local function set_trust(trusted)
  return function(buffer)
    local project = trust.project(buffer)
    trust.decide(project, trusted)
    vim.notify(('cdbls: evaluation on save is %s in %s'):format(trusted and 'on' or 'off', project))
  end
end

---@param command 'evaluate'|'interrupt'|'clearResults'
---@return fun(buffer: integer)
local function on_server(command)
  return function(buffer)
    server.execute(buffer, command)
  end
end

---@type table<string, fun(buffer: integer)>
local subcommands = {
  evaluate = on_server('evaluate'),
  interrupt = on_server('interrupt'),
  clear = on_server('clearResults'),
  results = window.toggle,
  trust = set_trust(true),
  distrust = set_trust(false),
}

---@param prefix string
---@return string[]
function M.complete(prefix)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, prefix)
  end, vim.tbl_keys(subcommands))
  table.sort(names)
  return names
end

---@param name string
function M.run(name)
  local subcommand = subcommands[vim.trim(name)]
  local buffer = window.source_of(vim.api.nvim_get_current_buf())
  if not subcommand then
    vim.notify('cdbls: the commands are ' .. table.concat(M.complete(''), ', '), vim.log.levels.ERROR)
  elseif vim.bo[buffer].filetype ~= 'cdb' then
    vim.notify('cdbls: this is not a .cdb file', vim.log.levels.ERROR)
  else
    subcommand(buffer)
  end
end

return M
