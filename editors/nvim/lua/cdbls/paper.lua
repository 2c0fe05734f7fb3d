-- LaTeX files. One without a cadabra environment is left alone, and no option or key is set in any.

local source = require('cdbls.source')

local M = {}

---Gives the environments Python's colours. Those of the maths come from the server.
function M.highlight()
  if not source.has_code(0) then
    return
  end
  local outer = vim.b.current_syntax
  local keywords = vim.fn.execute('syntax iskeyword'):match('syntax iskeyword (%S*[,@]%S*)')
  vim.b.current_syntax = nil
  vim.cmd([[syntax include @cdblsPython syntax/python.vim]])
  vim.b.current_syntax = outer
  vim.cmd('syntax iskeyword ' .. (keywords or 'clear'))
  vim.cmd([=[syntax match cdblsWildcard "[{([:alnum:]]\@1<=#" contained]=])
  vim.cmd(
    [[syntax region cdblsCode matchgroup=Statement start="\(^\s*\)\@<=\\begin{cadabra}" end="\\end{cadabra}"]]
      .. [[ keepend contains=@cdblsPython,cdblsWildcard containedin=tex.*Zone,texDocument,texAbstract]]
  )
  vim.api.nvim_set_hl(0, 'cdblsWildcard', { link = 'Special', default = true })
end

---Serves a file from the moment that it is opened or saved with an environment.
---@param buffer integer
function M.set_up(buffer)
  if source.has_code(buffer) then
    return source.set_up(buffer)
  end
  vim.api.nvim_create_autocmd('BufWritePost', {
    buffer = buffer,
    callback = function()
      if not source.has_code(buffer) then
        return false
      end
      source.set_up(buffer)
      vim.api.nvim_buf_call(buffer, M.highlight)
      pcall(vim.api.nvim_exec_autocmds, 'FileType', { group = 'nvim.lsp.enable', buffer = buffer })
      return true
    end,
  })
end

return M
