-- Evaluation on save, in the projects where the user has agreed to it.

local server = require('cdbls.server')

local M = {}

local store = vim.fs.joinpath(vim.fn.stdpath('state'), 'cdbls/trust.json')

---A dismissed question comes back in the next session, not at the next save.
---@type table<string, true>
local asked = {}

---@return table<string, boolean>
function M.decisions()
  local readable, decisions = pcall(function()
    return vim.json.decode(table.concat(vim.fn.readfile(store)))
  end)
  return readable and type(decisions) == 'table' and decisions or {}
end

---@param buffer integer
---@return string
function M.project(buffer)
  local client = server.client(buffer)
  local folder = client and client.root_dir or vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
  return vim.uv.fs_realpath(folder) or folder
end

---@param project string
---@param trusted boolean
function M.decide(project, trusted)
  local decisions = M.decisions()
  decisions[project] = trusted
  vim.fn.mkdir(vim.fs.dirname(store), 'p')
  vim.fn.writefile({ vim.json.encode(decisions) }, store)
end

---@param project string
---@param on_yes fun()
local function ask(project, on_yes)
  asked[project] = true
  local prompt = ('Run the Cadabra files of %s whenever you save them?'):format(vim.fn.fnamemodify(project, ':~'))
  vim.ui.select({ 'Yes', 'No' }, { prompt = prompt }, function(choice)
    if choice then
      M.decide(project, choice == 'Yes')
    end
    if choice == 'Yes' then
      on_yes()
    end
  end)
end

---@param buffer integer
function M.evaluate_if_trusted(buffer)
  local client = vim.api.nvim_buf_is_loaded(buffer) and server.client(buffer)
  -- A user who sets `evaluate` has decided for all projects, and the server acts on it.
  if not client or vim.tbl_get(client.settings, 'cdbls', 'evaluate') then
    return
  end
  local project = M.project(buffer)
  local trusted = M.decisions()[project]
  if trusted == true then
    server.execute(buffer, 'evaluate')
  elseif trusted == nil and not asked[project] then
    ask(project, function()
      server.execute(buffer, 'evaluate')
    end)
  end
end

return M
