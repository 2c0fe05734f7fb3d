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

local group = vim.api.nvim_create_augroup('cdbls', {})
vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = { 'tex', 'plaintex' },
  callback = function(event)
    require('cdbls.paper').set_up(event.buf)
  end,
})
vim.api.nvim_create_autocmd('Syntax', {
  group = group,
  pattern = { 'tex', 'plaintex' },
  -- Scheduled, so that it comes after the syntax of LaTeX, whoever supplies that.
  callback = vim.schedule_wrap(function(event)
    if vim.api.nvim_buf_is_loaded(event.buf) then
      vim.api.nvim_buf_call(event.buf, require('cdbls.paper').highlight)
    end
  end),
})
vim.api.nvim_create_autocmd('BufReadPost', {
  group = group,
  pattern = '*.cnb',
  callback = vim.schedule_wrap(function(event)
    -- Not for a notebook that a rename or a search has only loaded.
    if event.buf == vim.api.nvim_get_current_buf() and not vim.wo.diff then
      require('cdbls.notebook').offer_conversion(event.match)
    end
  end),
})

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
