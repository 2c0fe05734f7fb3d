-- Where the plugin finds the other parts of its repository.

local M = {}

local this_file = vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2))
local root = vim.fs.normalize(vim.fs.dirname(this_file) .. '/../../../..')

M.grammar = vim.fs.joinpath(root, 'tree-sitter-cdb')

---The server that was built in the plugin's own checkout, or else the one on PATH.
---@return string
function M.server()
  local built = vim.fn.exepath(vim.fs.joinpath(root, 'target/release/cdbls'))
  return built ~= '' and built or 'cdbls'
end

return M
