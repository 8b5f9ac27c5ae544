--- Keeps Neovim reporting a buffer's edits to its LSP clients.
---
--- Neovim's `on_lines` callback removes itself when a buffer is edited while it has no client, and attaching a
--- client later does not bring it back (0.10 to 0.12). clangd would then keep an old text, and its formatting
--- edits would corrupt the buffer.
local state = require('clangd-target.state')

local M = {}

--- Buffers whose callback was installed before we loaded, and has since removed itself.
local lost = {} ---@type table<integer, true>

--- Finds `attached_buffers`, Neovim's private note of the buffers that have the callback.
---@param func function
---@param depth integer How many functions deep to look, since other plugins may have wrapped Neovim's.
---@return table<integer, true>?
local function find_attached_buffers(func, depth)
  for index = 1, debug.getinfo(func, 'u').nups do
    local name, value = debug.getupvalue(func, index)
    if name == 'attached_buffers' then
      return value
    end
    if depth > 0 and type(value) == 'function' then
      local found = find_attached_buffers(value, depth - 1)
      if found then
        return found
      end
    end
  end
end

--- Neovim 0.10 may fail to detach one from a buffer that is unloaded, and then never installs its callback again.
---@param bufnr integer
local function drop_starting_clients(bufnr)
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = bufnr, _uninitialized = true })) do
    if not client.initialized then
      client.attached_buffers[bufnr] = nil
    end
  end
end

--- Wraps `vim.lsp.buf_attach_client`, so that the callback which it installs stays installed.
---@param attach fun(bufnr: integer, client_id: integer): boolean
---@return fun(bufnr: integer, client_id: integer): boolean
function M.wrap(attach)
  return function(bufnr, client_id)
    bufnr = state.resolve_bufnr(bufnr)
    if lost[bufnr] then
      lost[bufnr] = nil
      local attached_buffers = find_attached_buffers(attach, 4) or {}
      attached_buffers[bufnr] = nil
    end

    local buf_attach = vim.api.nvim_buf_attach
    vim.api.nvim_buf_attach = function(buffer, send_buffer, callbacks)
      local on_lines = callbacks.on_lines
      -- The user's `on_attach` runs in this call too, and may install callbacks that are meant to end.
      if on_lines and debug.getinfo(on_lines, 'S').source:find('vim[/\\]lsp%.lua$') then
        -- A callback removes itself by returning true, so the result is dropped.
        callbacks.on_lines = function(...)
          on_lines(...)
        end
        local on_detach = callbacks.on_detach
        callbacks.on_detach = function(...)
          drop_starting_clients(buffer)
          on_detach(...)
        end
      end
      return buf_attach(buffer, send_buffer, callbacks)
    end
    local ok, result = pcall(attach, bufnr, client_id)
    vim.api.nvim_buf_attach = buf_attach
    if not ok then
      error(result, 0)
    end
    return result
  end
end

--- The buffers that have a client already have the unwrapped callback. This notes when they lose it.
function M.watch_attached_buffers()
  for _, bufnr in ipairs(vim.api.nvim_list_bufs()) do
    ---@return boolean
    local function has_client()
      return vim.lsp.get_clients({ bufnr = bufnr, _uninitialized = true })[1] ~= nil
    end
    if vim.api.nvim_buf_is_loaded(bufnr) and has_client() then
      vim.api.nvim_buf_attach(bufnr, false, {
        on_lines = function()
          if has_client() then
            lost[bufnr] = nil
            return false
          end
          lost[bufnr] = true
          return true
        end,
        -- Without this, Neovim would remove our callback when it reloads the file.
        on_reload = function() end,
      })
    end
  end
end

return M
