-- :checkhealth cdbls

local parser = require('cdbls.parser')
local paths = require('cdbls.paths')
local server = require('cdbls.server')
local trust = require('cdbls.trust')

local M = {}

---@param program string
---@return string?
local function version_of(program)
  local path = paths.program(program)
  if not path then
    return nil
  end
  local answer = vim.system({ path, '--version' }, { text = true }):wait()
  return answer.code == 0 and ('%s (%s)'):format(vim.trim(answer.stdout), path) or nil
end

local function check_server()
  vim.health.start('Language server')
  local program = server.program()
  if not program then
    return vim.health.info('A function of your configuration starts it.')
  end
  local version = version_of(program)
  if version then
    vim.health.ok(version)
  else
    vim.health.error(('`%s` does not run.'):format(program), server.install_advice)
  end
end

local function check_parser()
  vim.health.start('Tree-sitter parser')
  if parser.failure then
    vim.health.error(parser.failure, ('Install a C compiler, delete %s and restart.'):format(parser.library))
  elseif parser.is_built() then
    vim.health.ok(parser.library)
  elseif parser.compiler() then
    vim.health.info(('`%s` builds it when you open a .cdb file.'):format(parser.compiler()))
  else
    vim.health.warn('No C compiler was found, so maths is not highlighted.', 'Install one, or name it in $CC.')
  end
end

---The interpreter that the server would choose.
---@param settings table
---@return string
local function interpreter(settings)
  local in_environment = vim.fn.has('win32') == 1 and 'Scripts/python.exe' or 'bin/python'
  return settings.python ~= '' and settings.python
    or vim.env.CDBLS_PYTHON
    or vim.env.VIRTUAL_ENV and vim.fs.joinpath(vim.env.VIRTUAL_ENV, in_environment)
    or paths.program('python3') and 'python3'
    or 'python'
end

local function check_evaluation()
  vim.health.start('Evaluation')
  local settings = vim.tbl_get(vim.lsp.config.cdbls, 'settings', 'cdbls') or {}
  local python = interpreter(settings)
  local version = version_of(python)
  if version then
    vim.health.ok(version)
  else
    vim.health.warn(('`%s` does not run: files are checked, but not run.'):format(python), 'Install Python 3.9+.')
  end
  if settings.evaluate then
    return vim.health.info(('`evaluate` is "%s" in all projects.'):format(settings.evaluate))
  end
  for project, trusted in vim.spairs(trust.decisions()) do
    vim.health.info(('%s: %s'):format(project, trusted and 'on save' or 'only on :Cdbls evaluate'))
  end
end

function M.check()
  check_server()
  check_parser()
  check_evaluation()
end

return M
