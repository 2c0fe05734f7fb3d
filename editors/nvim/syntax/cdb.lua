-- Python's colours, until the tree-sitter parser is built or where there is no C compiler.

vim.cmd.runtime('syntax/python.vim')
vim.cmd([=[syntax match Special "[{([:alnum:]]\@1<=#"]=])
vim.b.current_syntax = 'cdb'
