-- Buffers that hold Cadabra code: scripts, and LaTeX files with a cadabra environment.

local M = {}

---@param buffer integer
---@return boolean
function M.has_code(buffer)
  local filetype = vim.bo[buffer].filetype
  if filetype ~= 'tex' and filetype ~= 'plaintex' then
    return filetype == 'cdb'
  end
  return vim.iter(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)):any(function(line)
    return line:find('^%s*\\begin{cadabra}') ~= nil
  end)
end

---@param buffer integer
function M.set_up(buffer)
  require('cdbls.server').warn_if_missing()
  -- Many colour schemes, the default one too, would leave indices and properties in the colour of plain text.
  for token, link in pairs({ parameter = 'Identifier', typeParameter = 'Special', class = 'Statement' }) do
    local name = ('@lsp.type.%s.%s'):format(token, vim.bo[buffer].filetype)
    vim.api.nvim_set_hl(0, name, { link = link, default = true })
  end

  local group = vim.api.nvim_create_augroup('cdbls.buffer', { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd('BufWritePost', {
    group = group,
    buffer = buffer,
    -- Scheduled, so that :wq neither asks nor runs anything.
    callback = vim.schedule_wrap(function()
      require('cdbls.trust').evaluate_if_trusted(buffer)
    end),
  })
  vim.api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = buffer,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == 'cdbls' then
        require('cdbls.results').forget(buffer)
      end
    end,
  })
end

return M
