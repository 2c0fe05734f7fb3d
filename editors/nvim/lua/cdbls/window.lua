-- The results window: the whole result of the statement under the cursor.

local results = require('cdbls.results')
local server = require('cdbls.server')

local M = {}

---@class cdbls.Page
---@field source string
---@field name string|vim.NIL|nil
---@field text string[]
---@field page integer
---@field pages integer
---@field output string
---@field summary string
---@field view cdbls.Aspect
---@field views cdbls.Aspect[]
---@field labels string[]
---@field remarks string[]
---@field figures string[]

---@alias cdbls.Aspect 'value'|'changes'|'independent'

---@class cdbls.View
---@field buffer integer The window's own buffer.
---@field source integer The Cadabra buffer that it follows.
---@field line integer The line in `source`, from 0.
---@field pinned boolean
---@field aspect cdbls.Aspect What to show of each result that has it.
---@field result? cdbls.Result
---@field page? cdbls.Page

---@type cdbls.View?
local view

local namespace = vim.api.nvim_create_namespace('cdbls.window')
local KEYS = ']] [[ page · p pin · c changes · s symmetry · o plot · gl gi copy · q close'
local CHANGE_GROUPS = { removed = 'Removed', added = 'Added', changed = 'Changed', to = 'Changed' }

---@param blocks { [1]: string, [2]: string? }[] Text, and its highlight group.
local function write(blocks)
  local lines, groups = {}, {}
  for _, block in ipairs(blocks) do
    for line in vim.gsplit(block[1], '\r?\n') do
      table.insert(lines, line)
      groups[#lines] = block[2]
    end
  end
  vim.bo[view.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(view.buffer, 0, -1, false, lines)
  vim.bo[view.buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(view.buffer, namespace, 0, -1)
  for number, group in pairs(groups) do
    vim.api.nvim_buf_set_extmark(view.buffer, namespace, number - 1, 0, { end_row = number, hl_group = group })
  end
end

local function draw()
  local result, page = view.result, view.page
  if not result or not page then
    return write({ { 'No results yet. Run :Cdbls evaluate', 'Comment' } })
  end
  local title = ('Line %d'):format(result.startLine + 1)
    .. (page.pages > 1 and (' · page %d of %d'):format(page.page + 1, page.pages) or '')
    .. (page.view ~= 'value' and ' · ' .. page.view or '')
    .. (result.stale and ' · stale' or '')
    .. (view.pinned and ' · pinned' or '')
  local blocks = { { title, 'Title' }, { page.source, 'Comment' }, { '' } }
  if #page.text > 0 and type(page.name) == 'string' then
    table.insert(blocks, { page.name .. ':' })
  end
  for number, term in ipairs(page.text) do
    local label = page.labels[number]
    local group = result.stale and 'CdblsStale' or CHANGE_GROUPS[label] or 'CdblsResult'
    table.insert(blocks, { '  ' .. (label and ('%-9s'):format(label) or '') .. vim.trim(term), group })
  end
  if page.output ~= '' then
    table.insert(blocks, { (page.output:gsub('\n$', '')) })
  end
  if #page.figures > 0 then
    table.insert(blocks, { 'Press o to open the plot.', 'Comment' })
  end
  for _, remark in ipairs(page.remarks) do
    table.insert(blocks, { remark, result.verdict == 'fails' and 'CdblsWrong' or 'CdblsRunning' })
  end
  write(vim.list_extend(blocks, { { '' }, { page.summary, 'Comment' } }))
end

---@param number integer
local function load_page(number)
  local params = { uri = vim.uri_from_bufnr(view.source), id = view.result.id, page = number, view = view.aspect }
  local source = view.source
  server.request(source, 'cdbls/result', params, function(page)
    if view and view.source == source and view.result and view.result.id == params.id then
      view.page = page
      draw()
    end
  end)
end

local function refresh()
  local shown = view.result
  -- A pin stays with its statement when lines are added above it.
  view.result = view.pinned and shown and results.by_id(view.source, shown.id) or results.near(view.source, view.line)
  if view.pinned and view.result then
    view.line = view.result.startLine
  end
  if view.result and not (shown and shown.id == view.result.id) then
    load_page(0)
  elseif not vim.deep_equal(shown, view.result) then
    draw()
  end
end

local function follow_cursor()
  if view.pinned or not (vim.bo.filetype == 'cdb' or server.client(0)) then
    return
  end
  local source = vim.api.nvim_get_current_buf()
  if source ~= view.source then
    view.source, view.result = source, nil
    draw()
  end
  view.line = vim.fn.line('.') - 1
  refresh()
end

---@param step integer
local function turn_page(step)
  local number = view.result and view.page and view.page.page + step
  if number and number >= 0 and number < view.page.pages then
    load_page(number)
  end
end

---@param format 'latex'|'input'
local function copy(format)
  if not view.result then
    return
  end
  local params = { uri = vim.uri_from_bufnr(view.source), id = view.result.id, format = format }
  server.request(view.source, 'cdbls/resultText', params, function(text)
    if not text then
      return vim.notify('cdbls: this result is gone', vim.log.levels.WARN)
    end
    vim.fn.setreg('"', text)
    if vim.fn.has('clipboard') == 1 then
      vim.fn.setreg('+', text)
    end
    vim.notify('cdbls: copied')
  end)
end

---@param aspect cdbls.Aspect
local function toggle_aspect(aspect)
  view.aspect = view.aspect == aspect and 'value' or aspect
  if view.result then
    load_page(0)
  end
end

---Opens the plots of a result in the system's viewer.
---@param source integer
---@param result cdbls.Result?
function M.open_figures(source, result)
  local params = { uri = vim.uri_from_bufnr(source), id = result and result.id or 0 }
  server.request(source, 'cdbls/result', params, function(page)
    if not page or #page.figures == 0 then
      return vim.notify('cdbls: this statement has no plot', vim.log.levels.WARN)
    end
    for _, figure in ipairs(page.figures) do
      local _, failure = vim.ui.open(figure)
      if failure then
        vim.notify(('cdbls: %s. The plot is in %s'):format(failure, figure), vim.log.levels.WARN)
      end
    end
  end)
end

local function open_shown_figures()
  M.open_figures(view.source, view.result)
end

local function toggle_pin()
  view.pinned = not view.pinned
  draw()
end

local function close()
  vim.api.nvim_buf_delete(view.buffer, { force = true })
end

local function map_keys()
  for key, action in pairs({
    [']]'] = { turn_page, 1, desc = 'Next page' },
    ['[['] = { turn_page, -1, desc = 'Previous page' },
    gl = { copy, 'latex', desc = 'Copy as LaTeX' },
    gi = { copy, 'input', desc = 'Copy as Cadabra input' },
    c = { toggle_aspect, 'changes', desc = 'Show what each step changed' },
    s = { toggle_aspect, 'independent', desc = 'Leave out components that follow by symmetry' },
    o = { open_shown_figures, desc = 'Open the plot' },
    p = { toggle_pin, desc = 'Pin this statement' },
    q = { close, desc = 'Close' },
  }) do
    vim.keymap.set('n', key, function()
      action[1](action[2])
    end, { buffer = view.buffer, desc = action.desc })
  end
end

local function watch()
  local group = vim.api.nvim_create_augroup('cdbls.window', {})
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'BufEnter' }, { group = group, callback = follow_cursor })
  vim.api.nvim_create_autocmd('User', {
    group = group,
    pattern = 'CdblsResults',
    -- Scheduled, because results are also dropped while a buffer unloads, when no text may change.
    callback = vim.schedule_wrap(function()
      if view then
        refresh()
      end
    end),
  })
  vim.api.nvim_create_autocmd('BufWipeout', {
    group = group,
    buffer = view.buffer,
    callback = function()
      view = nil
      vim.api.nvim_del_augroup_by_id(group)
    end,
  })
end

---@param source integer
function M.toggle(source)
  if view then
    return close()
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  view = { buffer = buffer, source = source, line = 0, pinned = false, aspect = 'value' }
  vim.api.nvim_buf_set_name(buffer, 'cdbls://results')
  vim.bo[buffer].bufhidden = 'wipe'
  -- Below the file, because results at the ends of lines need the width.
  local window = vim.api.nvim_open_win(buffer, false, { split = 'below', height = 12, style = 'minimal' })
  local options = vim.wo[window][0]
  for _, option in ipairs({ 'wrap', 'linebreak', 'breakindent', 'winfixheight' }) do
    options[option] = true
  end
  options.statusline = 'Results%=' .. KEYS
  vim.bo[buffer].filetype = 'cdbls-results'
  map_keys()
  watch()
  draw()
  follow_cursor()
end

---The buffer that a command given in `buffer` is meant for.
---@param buffer integer
---@return integer
function M.source_of(buffer)
  return view and view.buffer == buffer and vim.api.nvim_buf_is_valid(view.source) and view.source or buffer
end

return M
