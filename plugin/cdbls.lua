-- Makes the root of this repository a Neovim plugin. The plugin itself is in editors/nvim.

local root = vim.fs.dirname(vim.fs.dirname(vim.fs.normalize(debug.getinfo(1, 'S').source:sub(2))))
local plugin = vim.fs.joinpath(root, 'editors/nvim')
vim.opt.runtimepath:append(plugin)
dofile(vim.fs.joinpath(plugin, 'plugin/cdbls.lua'))
