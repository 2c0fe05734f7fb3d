-- Sets up a Cadabra buffer.

if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '# %s'
vim.bo.comments = 'b:#'
vim.bo.expandtab = true
vim.bo.shiftwidth = 4
vim.bo.softtabstop = 4
vim.wo[0][0].foldexpr = 'v:lua.vim.treesitter.foldexpr()'
vim.b.undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< foldexpr<'
  .. ' | call v:lua.vim.treesitter.stop()'

-- Many colour schemes, the default one too, would leave indices and properties in the colour of plain text.
for token, link in pairs({ parameter = 'Identifier', typeParameter = 'Special', class = 'Statement' }) do
  vim.api.nvim_set_hl(0, ('@lsp.type.%s.cdb'):format(token), { link = link, default = true })
end

local buffer = vim.api.nvim_get_current_buf()
require('cdbls.parser').highlight(buffer)
require('cdbls.server').warn_if_missing()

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
