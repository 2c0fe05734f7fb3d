-- The subcommands of :Cdbls.

local results = require('cdbls.results')
local server = require('cdbls.server')
local source = require('cdbls.source')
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

---@param command cdbls.Command
---@return fun(buffer: integer)
local function on_server(command)
  return function(buffer)
    server.execute(buffer, command)
  end
end

---@param buffer integer
---@return integer line From 0.
local function cursor_line(buffer)
  return math.max(vim.fn.line('.', vim.fn.bufwinid(buffer)) - 1, 0)
end

---@param buffer integer
---@param file string Ends in .html or .tex.
local function export(buffer, file)
  local format = ({ html = 'html', tex = 'latex' })[vim.fn.fnamemodify(file, ':e')]
  local path = vim.fs.abspath(file)
  if not format then
    return vim.notify('cdbls: name a file that ends in .html or .tex', vim.log.levels.ERROR)
  elseif vim.uv.fs_stat(path) and vim.fn.confirm(('Replace %s?'):format(file), '&Yes\n&No', 2) ~= 1 then
    return
  end
  server.request(buffer, 'cdbls/export', { uri = vim.uri_from_bufnr(buffer), format = format }, function(text)
    if not text then
      return vim.notify('cdbls: there are no results. Run :Cdbls evaluate', vim.log.levels.WARN)
    end
    vim.fn.writefile(vim.split(text, '\n'), path, 'b')
    vim.notify('cdbls: wrote ' .. file)
  end)
end

---@type table<string, fun(buffer: integer, argument: string)>
local subcommands = {
  evaluate = on_server('evaluate'),
  fresh = on_server('evaluateFresh'),
  here = function(buffer)
    server.execute(buffer, 'evaluateTo', cursor_line(buffer))
  end,
  plot = function(buffer)
    window.open_figures(buffer, results.near(buffer, cursor_line(buffer)))
  end,
  export = export,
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

---@param words string The name of a subcommand, and its argument.
function M.run(words)
  local name, argument = vim.trim(words):match('^(%S*)%s*(.*)$')
  local subcommand = subcommands[name]
  local buffer = window.source_of(vim.api.nvim_get_current_buf())
  if not subcommand then
    vim.notify('cdbls: the commands are ' .. table.concat(M.complete(''), ', '), vim.log.levels.ERROR)
  elseif not source.has_code(buffer) then
    vim.notify('cdbls: this is no .cdb file, nor LaTeX with a cadabra environment', vim.log.levels.ERROR)
  else
    subcommand(buffer, argument)
  end
end

return M
