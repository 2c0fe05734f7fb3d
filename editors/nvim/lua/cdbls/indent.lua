-- The indentation of a line: Python's, but maths lines up under its `:=`, and the next statement goes back.

local M = {}

local STATEMENTS = { maths_assignment = true, maths_function = true, declaration = true }

---@param line integer From 1.
---@return TSNode?
local function maths_statement_on(line)
  local parser = vim.treesitter.get_parser(0, 'cdb', { error = false })
  if not parser or line < 1 then
    return nil
  end
  local column = vim.fn.getline(line):find('%S') - 1
  local node = parser:parse()[1]:root():descendant_for_range(line - 1, column, line - 1, column + 1)
  while node and not STATEMENTS[node:type()] do
    node = node:parent()
  end
  return node
end

---@param line integer From 1.
---@return integer
function M.of_line(line)
  local previous = vim.fn.prevnonblank(line - 1)
  local statement = maths_statement_on(previous)
  if not statement then
    return vim.fn['python#GetIndent'](line)
  end
  local first_line = statement:start() + 1
  if statement:end_() + 1 == previous then
    -- A line that is already further left has ended its block.
    local has_text = vim.fn.getline(line):find('%S')
    return math.min(vim.fn.indent(first_line), has_text and vim.fn.indent(line) or math.huge)
  end
  if previous > first_line then
    return vim.fn.indent(previous)
  end
  local up_to_colon = vim.fn.getline(first_line):match('^(.-:)=')
  return up_to_colon and vim.fn.strdisplaywidth(up_to_colon) or vim.fn.indent(first_line) + vim.fn.shiftwidth()
end

return M
