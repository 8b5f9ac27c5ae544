--- Marks inactive and orphaned files in netrw's listings.
local M = {}

local namespace = vim.api.nvim_create_namespace('clangd-target.netrw')
local group = vim.api.nvim_create_augroup('clangd-target.netrw', {})

local HIGHLIGHTS = { inactive = 'ClangdTargetInactive', orphaned = 'ClangdTargetOrphaned' }
local EXTENSIONS = { 'c', 'cc', 'cpp', 'cxx', 'c++', 'm', 'mm', 'cu', 'h', 'hh', 'hpp', 'hxx', 'cuh' }
local LONG, WIDE, TREE = 1, 2, 3

--- The path on each line that names a file. The wide style has several to a line, and gets no marks.
---@param bufnr integer
---@return table<integer, string> paths By row, from 0.
local function listed_files(bufnr)
  local window = vim.fn.bufwinid(bufnr)
  local style = window > 0 and vim.w[window].netrw_liststyle or vim.g.netrw_liststyle
  local top = style == TREE and window > 0 and vim.w[window].netrw_treetop or vim.b[bufnr].netrw_curdir
  local paths, folders = {}, { top }
  for number, line in ipairs(top and style ~= WIDE and vim.api.nvim_buf_get_lines(bufnr, 0, -1, true) or {}) do
    local depth, name = 1, line
    if style == TREE then
      name, depth = line:gsub('│ ', '| '):gsub('| ', '')
    elseif style == LONG then
      name = line:match('^(.-)%s+%d[%d.,]*%a?%s') or line
    end
    name = name:gsub('[@*]?\t.*', ''):gsub('[@*]$', '')
    if folders[depth] and not line:find('^"') then
      folders[depth + 1] = folders[depth] .. '/' .. name
      paths[number - 1] = vim.list_contains(EXTENSIONS, name:match('%.([^.]+)$')) and folders[depth + 1]
        or nil
    end
  end
  return paths
end

---@param bufnr integer
local function mark(bufnr)
  if not vim.api.nvim_buf_is_loaded(bufnr) then
    return
  end
  vim.api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
  for row, path in pairs(vim.bo[bufnr].filetype == 'netrw' and listed_files(bufnr) or {}) do
    local status = not path:find('://', 1, true) and require('clangd-target').file_status(path)
    if HIGHLIGHTS[status] then
      vim.api.nvim_buf_set_extmark(
        bufnr,
        namespace,
        row,
        0,
        { virt_text = { { status, HIGHLIGHTS[status] } } }
      )
    end
  end
end

---@param bufnr integer
function M.attach(bufnr)
  local update = vim.schedule_wrap(function()
    mark(bufnr)
  end)
  vim.api.nvim_clear_autocmds({ group = group, buffer = bufnr })
  vim.api.nvim_create_autocmd(
    { 'TextChanged', 'BufWinEnter' },
    { group = group, buffer = bufnr, callback = update }
  )
  update()
end

vim.api.nvim_create_autocmd('User', {
  group = group,
  pattern = 'ClangdTargetChanged',
  callback = function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local bufnr = vim.api.nvim_win_get_buf(window)
      if vim.bo[bufnr].filetype == 'netrw' then
        mark(bufnr)
      end
    end
  end,
})

return M
