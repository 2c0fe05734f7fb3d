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

local buffer = vim.api.nvim_get_current_buf()
require('cdbls.parser').highlight(buffer)
require('cdbls.source').set_up(buffer)
