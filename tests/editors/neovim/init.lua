-- All the configuration that the tests give Neovim.

vim.lsp.config('cdbls', { cmd = { vim.env.CDBLS_BIN, 'lsp' } })
