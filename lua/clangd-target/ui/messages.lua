local M = {}

local LEVELS = { error = vim.log.levels.ERROR, warning = vim.log.levels.WARN, info = vim.log.levels.INFO }
local HIGHLIGHTS = { error = 'ErrorMsg', warning = 'WarningMsg' }

--- Whether no plugin has replaced this function of Neovim's.
---@param func function
---@return boolean
function M.is_built_in(func)
  local source = debug.getinfo(func, 'S').source
  return source:find('^@vim/') ~= nil or source:find(vim.env.VIMRUNTIME, 1, true) ~= nil
end

--- A message that wraps would raise the hit-enter prompt and eat the user's next key.
---@param level string
---@param text string
local function echo_on_one_line(level, text)
  vim.api.nvim_echo({ { text, HIGHLIGHTS[level] } }, true, {})
  vim.cmd.redraw()
  local room = vim.v.echospace - #'... (:messages)'
  if vim.api.nvim_strwidth(text) > vim.v.echospace then
    -- The cure is at the end, so the middle goes.
    local characters = vim.fn.strchars(text)
    local head = math.floor(room * 0.45)
    text = ('%s...%s (:messages)'):format(
      vim.fn.strcharpart(text, 0, head),
      vim.fn.strcharpart(text, characters - (room - head))
    )
  end
  vim.api.nvim_echo({ { text, HIGHLIGHTS[level] } }, false, {})
end

---@param level 'error'|'warning'|'info'
---@param text string
function M.show(level, text)
  text = 'clangd-target: ' .. text
  -- An error message inside an autocommand would abort the command that opened the buffer.
  vim.schedule(function()
    if M.is_built_in(vim.notify) and #vim.api.nvim_list_uis() > 0 then
      echo_on_one_line(level, (text:gsub('\n', ' ')))
    else
      vim.notify(text, LEVELS[level])
    end
  end)
end

--- A listing that the user asked for.
---@param lines string[]
function M.lines(lines)
  vim.notify(table.concat(vim.tbl_map(require('clangd-target.ui.text').plain, lines), '\n'))
end

return M
