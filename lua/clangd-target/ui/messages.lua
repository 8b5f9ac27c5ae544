local M = {}

local PREFIX = 'clangd-target: '
local LEVELS = { error = vim.log.levels.ERROR, warning = vim.log.levels.WARN, info = vim.log.levels.INFO }
local HIGHLIGHTS = { error = 'ErrorMsg', warning = 'WarningMsg' }

--- Whether no plugin has replaced this function of Neovim's.
---@param func function
---@return boolean
function M.is_built_in(func)
  local source = debug.getinfo(func, 'S').source
  -- Neovim 0.12 strips the names from its core modules.
  return source == '?' or source:find('^@vim/') ~= nil or source:find(vim.env.VIMRUNTIME, 1, true) ~= nil
end

--- An answer to a command that the user just gave.
---@param level 'error'|'warning'|'info'
---@param text string
function M.show(level, text)
  -- An error message inside an autocommand would abort the command that set it off.
  vim.schedule(function()
    vim.notify(PREFIX .. text, LEVELS[level])
  end)
end

--- A message that may come while the user types. Neovim's own display shows it on one line: one that wraps
--- would raise the hit-enter prompt and eat the next key.
---@param level 'error'|'warning'|'info'
---@param text string
---@param whole? string The command that shows all of it.
function M.aside(level, text, whole)
  if not M.is_built_in(vim.notify) or #vim.api.nvim_list_uis() == 0 then
    return M.show(level, text)
  end
  vim.schedule(function()
    text = PREFIX .. text:gsub('%c', ' ')
    local ending = whole and (' (%s)'):format(whole) or ''
    local head, tail, gap = text, '', ''
    if vim.api.nvim_strwidth(text) > vim.v.echospace then
      -- The cure is at the end, so the middle goes.
      local half = math.floor(vim.fn.strchars(text) * 0.4)
      head, tail, gap = vim.fn.strcharpart(text, 0, half), vim.fn.strcharpart(text, half) .. ending, '...'
    end
    while vim.api.nvim_strwidth(head .. gap .. tail) > vim.v.echospace and tail ~= '' do
      if #head * 2 > #tail then
        head = vim.fn.slice(head, 0, -1)
      else
        tail = vim.fn.slice(tail, 1)
      end
    end
    vim.cmd.redraw()
    vim.api.nvim_echo({ { head .. gap .. tail, HIGHLIGHTS[level] } }, true, {})
  end)
end

--- A listing that the user asked for.
---@param lines string[]
function M.lines(lines)
  vim.notify(table.concat(vim.tbl_map(require('clangd-target.ui.text').plain, lines), '\n'))
end

return M
