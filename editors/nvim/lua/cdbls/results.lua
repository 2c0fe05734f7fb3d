-- Keeps the results that the server sends, and draws them as virtual text.

local M = {}

---@class cdbls.Lines
---@field startLine integer
---@field endLine integer

---@class cdbls.Result: cdbls.Lines
---@field id integer
---@field kind 'value'|'unchanged'|'output'
---@field text string
---@field stale boolean
---@field verdict? 'holds'|'fails'

---@class cdbls.Results
---@field uri string
---@field running cdbls.Lines|vim.NIL|nil
---@field results cdbls.Result[]

local namespace = vim.api.nvim_create_namespace('cdbls.results')

---@type table<integer, cdbls.Result[]>
local by_buffer = {}

for group, link in pairs({
  CdblsResult = 'DiagnosticOk',
  CdblsOutput = 'Comment',
  CdblsStale = 'NonText',
  CdblsRunning = 'DiagnosticInfo',
  CdblsWrong = 'DiagnosticError',
}) do
  vim.api.nvim_set_hl(0, group, { link = link, default = true })
end

---@param buffer integer
---@param line integer
---@param text string
---@param group string
local function annotate(buffer, line, text, group)
  -- The buffer may have shrunk since the server wrote; it then writes again.
  if line < vim.api.nvim_buf_line_count(buffer) then
    local options = { virt_text = { { ' ' .. text, group } }, hl_mode = 'combine' }
    vim.api.nvim_buf_set_extmark(buffer, namespace, line, 0, options)
  end
end

---@param buffer integer
---@param results cdbls.Result[]?
---@param running cdbls.Lines?
local function show(buffer, results, running)
  by_buffer[buffer] = results
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  if running then
    annotate(buffer, running.endLine, 'running…', 'CdblsRunning')
  end
  for _, result in ipairs(results or {}) do
    if result.stale then
      annotate(buffer, result.endLine, '(stale) ' .. result.text, 'CdblsStale')
    elseif result.verdict == 'fails' then
      annotate(buffer, result.endLine, result.text, 'CdblsWrong')
    else
      annotate(buffer, result.endLine, result.text, result.kind == 'value' and 'CdblsResult' or 'CdblsOutput')
    end
  end
  vim.api.nvim_exec_autocmds('User', { pattern = 'CdblsResults', modeline = false, data = { buffer = buffer } })
end

---@param message cdbls.Results
function M.receive(message)
  local buffer = vim.uri_to_bufnr(message.uri)
  if vim.api.nvim_buf_is_loaded(buffer) then
    show(buffer, message.results, message.running ~= vim.NIL and message.running or nil)
  end
end

---@param buffer integer
function M.forget(buffer)
  show(buffer, nil, nil)
end

---@param buffer integer
---@param id integer
---@return cdbls.Result?
function M.by_id(buffer, id)
  return vim.iter(by_buffer[buffer] or {}):find(function(result)
    return result.id == id
  end)
end

---The result of the statement on a line (from 0), or else the nearest above, or else the first.
---@param buffer integer
---@param line integer
---@return cdbls.Result?
function M.near(buffer, line)
  local results = by_buffer[buffer] or {}
  return vim.iter(results):rfind(function(result)
    return result.startLine <= line
  end) or results[1]
end

return M
