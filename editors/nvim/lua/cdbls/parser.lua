-- Builds the tree-sitter parser when it is first needed, and again after the grammar has changed.

local paths = require('cdbls.paths')

local M = {}

M.library = vim.fs.joinpath(vim.fn.stdpath('data'), 'cdbls/cdb.so')

---Why the parser is not available.
---@type string?
M.failure = nil

local source_folder = vim.fs.joinpath(paths.grammar, 'src')
local sources = { vim.fs.joinpath(source_folder, 'parser.c'), vim.fs.joinpath(source_folder, 'scanner.c') }
local is_building = false

---@return boolean
function M.is_built()
  return vim.iter(sources):all(function(source)
    return vim.fn.getftime(M.library) >= vim.fn.getftime(source)
  end)
end

---@return string?
function M.compiler()
  return vim.iter({ vim.env.CC or 'cc', 'cc', 'gcc', 'clang', 'cl' }):map(paths.program):next()
end

---@param compiler string
---@param output string
---@return string[]
local function build_command(compiler, output)
  if vim.fn.fnamemodify(compiler, ':t:r'):lower() == 'cl' then
    return { compiler, '/nologo', '/LD', '/O2', '/std:c11', '/utf-8', '/Fe:' .. output, unpack(sources) }
  end
  local command = { compiler, '-shared', '-Os', '-std=c11', '-o', output, unpack(sources) }
  return vim.list_extend(command, vim.fn.has('win32') == 1 and {} or { '-fPIC' })
end

---@param reason string
local function fail(reason)
  M.failure = reason
  vim.notify('cdbls: no tree-sitter parser, so maths is not highlighted. See :checkhealth cdbls', vim.log.levels.WARN)
end

---@param on_built fun()
local function build(on_built)
  local compiler = M.compiler()
  if not compiler then
    return fail('No C compiler was found.')
  end
  local folder = vim.fs.dirname(M.library)
  vim.fn.mkdir(folder, 'p')
  -- Built under another name, so that a second Neovim never loads half a library.
  local unfinished = ('%s.%d.tmp'):format(M.library, vim.uv.os_getpid())
  ---@param build_result vim.SystemCompleted
  local function finish(build_result)
    is_building = false
    if build_result.code ~= 0 then
      return fail(build_result.stdout .. build_result.stderr)
    end
    local moved, reason = vim.uv.fs_rename(unfinished, M.library)
    if not moved then
      return fail(reason)
    end
    on_built()
  end
  is_building = true
  vim.system(build_command(compiler, unfinished), { cwd = folder, text = true }, vim.schedule_wrap(finish))
end

---@param buffer integer
local function start(buffer)
  local loaded, reason = pcall(function()
    assert(vim.treesitter.language.add('cdb', { path = M.library }))
    vim.treesitter.start(buffer, 'cdb')
  end)
  if not loaded then
    fail(tostring(reason))
  end
end

local function start_everywhere()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == 'cdb' then
      start(buffer)
    end
  end
end

---@param buffer integer
function M.highlight(buffer)
  if M.failure or is_building then
    return
  elseif M.is_built() then
    start(buffer)
  else
    build(start_everywhere)
  end
end

return M
