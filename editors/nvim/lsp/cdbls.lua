-- How Neovim starts cdbls. Override any of it with vim.lsp.config('cdbls', { ... }).

---@type vim.lsp.Config
return {
  cmd = { require('cdbls.paths').server(), 'lsp' },
  filetypes = { 'cdb' },
  root_markers = { 'cdbls.toml', 'pyproject.toml', '.git' },
  capabilities = { experimental = { cdblsResults = true } },
  -- The plugin draws results itself, so that they show without inlay hints and can be marked as stale.
  settings = { cdbls = { inlayHints = false } },
  handlers = {
    ['cdbls/results'] = function(_, results)
      require('cdbls.results').receive(results)
    end,
  },
}
