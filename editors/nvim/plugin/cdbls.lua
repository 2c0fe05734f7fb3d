-- Registers the file type, the language server and :Cdbls.

if vim.g.loaded_cdbls then
  return
end
vim.g.loaded_cdbls = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('cdbls needs Neovim 0.11 or later', vim.log.levels.ERROR)
  return
end

-- The grammar's folder holds queries/cdb.
vim.opt.runtimepath:append(require('cdbls.paths').grammar)
vim.filetype.add({ extension = { cdb = 'cdb' } })
vim.lsp.enable('cdbls')

vim.api.nvim_create_user_command('Cdbls', function(command)
  require('cdbls.commands').run(command.args)
end, {
  nargs = 1,
  bar = true,
  desc = 'Evaluate a Cadabra file and see its results',
  complete = function(prefix)
    return require('cdbls.commands').complete(prefix)
  end,
})
