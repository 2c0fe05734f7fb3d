-- Where the plugin finds the other parts of its repository, and the programs that it runs.

local M = {}

local this_file = vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2))
local root = vim.fs.normalize(vim.fs.dirname(this_file) .. '/../../../..')

M.grammar = vim.fs.joinpath(root, 'tree-sitter-cdb')

---@param path string
---@return boolean
local function is_absolute(path)
  return path:find(vim.fn.has('win32') == 1 and '^%a?:?[/\\]' or '^/') ~= nil
end

---The full path of a program. A bare name is looked for in the absolute folders of PATH only: Windows, and
---a `.` in PATH, would otherwise let the folder that is being edited supply it.
---@param name string
---@return string?
function M.program(name)
  local candidates = {}
  if name:find('[/\\]') then
    candidates = { vim.fs.abspath(name) }
  else
    for folder in vim.gsplit(vim.env.PATH or '', vim.fn.has('win32') == 1 and ';' or ':') do
      if is_absolute(folder) then
        table.insert(candidates, vim.fs.joinpath(folder, name))
      end
    end
  end
  return vim.iter(candidates):map(vim.fn.exepath):find(function(path)
    return path ~= ''
  end)
end

---The server that was built in the plugin's own checkout, or else the one on PATH. Never a bare name.
---@return string
function M.server()
  local built = vim.fs.joinpath(root, 'target/release/cdbls')
  return M.program(built) or M.program('cdbls') or built
end

return M
