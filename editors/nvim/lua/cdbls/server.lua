-- Talks to the language server of a buffer.

local M = {}

---@alias cdbls.Command 'evaluate'|'evaluateTo'|'evaluateFresh'|'interrupt'|'clearResults'

M.install_advice = 'Run `cargo build --release` in the folder of the plugin, or put `cdbls` on PATH.'

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = 'cdbls' })[1]
end

---The program that the configuration starts; nil if a function starts the server.
---@return string?
function M.program()
  local cmd = vim.lsp.config.cdbls.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

function M.warn_if_missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    vim.notify_once(('cdbls: `%s` was not found. %s'):format(program, M.install_advice), vim.log.levels.WARN)
  end
end

---@param buffer integer
---@param method string
---@param params table
---@param on_answer? fun(answer: any)
function M.request(buffer, method, params, on_answer)
  local client = M.client(buffer)
  if not client then
    vim.notify('cdbls: no server is attached to this buffer. See :checkhealth cdbls', vim.log.levels.WARN)
    return
  end
  client:request(method, params, function(failure, answer)
    if failure then
      vim.notify('cdbls: ' .. failure.message, vim.log.levels.ERROR)
    elseif on_answer then
      on_answer(answer)
    end
  end, buffer)
end

---@param buffer integer
---@param command cdbls.Command
---@param line? integer From 0, for `evaluateTo`.
function M.execute(buffer, command, line)
  local params = { command = 'cdbls.' .. command, arguments = { vim.uri_from_bufnr(buffer), line } }
  M.request(buffer, 'workspace/executeCommand', params)
end

return M
