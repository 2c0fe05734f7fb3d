-- How Neovim starts cdbls. Override any of it with vim.lsp.config('cdbls', { ... }).

---@type vim.lsp.Config
return {
  cmd = { require('cdbls.paths').server(), 'lsp' },
  filetypes = { 'cdb', 'tex', 'plaintex' },
  root_markers = { 'cdbls.toml', 'pyproject.toml', '.git' },
  root_dir = function(buffer, start)
    if require('cdbls.source').has_code(buffer) then
      start(vim.fs.root(buffer, vim.lsp.config.cdbls.root_markers))
    end
  end,
  capabilities = { experimental = { cdblsResults = true } },
  -- The plugin draws results itself, so that they show without inlay hints and can be marked as stale.
  settings = { cdbls = { inlayHints = false, refreshTex = true } },
  handlers = {
    ['cdbls/results'] = function(_, results)
      require('cdbls.results').receive(results)
    end,
  },
}
