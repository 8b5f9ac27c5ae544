--- Draws the four notices from the state.
local state = require('clangd-target.state')
local text = require('clangd-target.ui.text')

local M = {}

local namespace = vim.api.nvim_create_namespace('clangd-target')
local notified = {} ---@type table<string, true> By URI.
local diagnosed = {} ---@type table<integer, string> The message on each buffer.

---@param bufnr integer
---@param message? string
local function set_diagnostic(bufnr, message)
  if diagnosed[bufnr] ~= message and vim.api.nvim_buf_is_valid(bufnr) then
    local diagnostic = message
      and {
        lnum = 0,
        col = 0,
        severity = vim.diagnostic.severity.INFO,
        source = 'clangd-target',
        message = message,
      }
    vim.diagnostic.set(namespace, bufnr, { diagnostic })
  end
  diagnosed[bufnr] = message
end

function M.draw()
  for bufnr in pairs(diagnosed) do
    if not state.file_of(bufnr) then
      set_diagnostic(bufnr, nil)
    end
  end
  for bufnr, uri in pairs(state.uris) do
    local file, workspace = state.file_of(bufnr), state.workspace_of(bufnr)
    if file and workspace then
      local notice = not file.served and text.notice(file) or nil
      set_diagnostic(bufnr, workspace.notices.diagnostic and notice or nil)
      if notice and workspace.notices.notify and not notified[uri] then
        notified[uri] = true
        local name = text.plain(vim.fs.basename(vim.fn.bufname(bufnr)))
        require('clangd-target.ui.messages').show('info', name .. ': ' .. notice)
      end
      if workspace.notices.statusline then
        require('clangd-target.ui.statusline').install()
      end
    end
  end
  require('clangd-target.ui.banner').update()
  vim.api.nvim__redraw({ statusline = true, flush = false })
end

return M
