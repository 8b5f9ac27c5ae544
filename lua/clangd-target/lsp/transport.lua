--- A client's connection to the gateway. It can be made before Node listens or the workspace is known,
--- which lets `vim.lsp.start` return a client at once.
local M = {}

---@class clangd-target.Transport
---@field cmd fun(dispatchers: vim.lsp.rpc.Dispatchers): vim.lsp.rpc.PublicClient
---@field connect fun(socket: string, extension: table) Does nothing the second time.

--- Adds what LSP does not say of a document: whether it is modified, and what ends its lines.
---@param method string
---@param params? table
---@return table?
local function with_buffer_options(method, params)
  if method ~= 'textDocument/didOpen' and method ~= 'textDocument/didSave' then
    return params
  end
  local options = vim.bo[vim.uri_to_bufnr(params.textDocument.uri)]
  local added = { modified = options.modified, fileformat = options.fileformat }
  return vim.tbl_extend('force', params, { clangdTarget = added })
end

---@return clangd-target.Transport
function M.new()
  local dispatchers, connection, closed
  local initialize ---@type { params: table, callback: function, on_reply: function? }?

  local rpc = {
    request = function(method, params, ...)
      if connection then
        return connection.request(method, params, ...)
      end
      -- Only `initialize` has to be kept, because Neovim sends nothing else until it is answered.
      if method ~= 'initialize' then
        return false, 1
      end
      local callback, on_reply = ...
      initialize = { params = params, callback = callback, on_reply = on_reply }
      return true, 1
    end,
    notify = function(method, params)
      if not connection then
        return false
      end
      return connection.notify(method, with_buffer_options(method, params))
    end,
    is_closing = function()
      return closed or (connection ~= nil and connection.is_closing())
    end,
    terminate = function()
      if connection then
        connection.terminate()
      elseif not closed then
        closed = true
        dispatchers.on_exit(0, 0)
      end
    end,
  }

  return {
    cmd = function(given)
      dispatchers = given
      return rpc
    end,
    connect = function(socket, extension)
      if connection or closed or not initialize then
        return
      end
      -- A broken socket means that Node died, and remote.lua reports that and starts it again.
      ---@param code integer
      ---@param err any
      local function on_error(code, err)
        if code ~= vim.lsp.rpc.client_errors.READ_ERROR then
          dispatchers.on_error(code, err)
        end
      end
      connection = vim.lsp.rpc.connect(socket)(vim.tbl_extend('force', dispatchers, { on_error = on_error }))
      local params = vim.tbl_extend('force', initialize.params, { clangdTarget = extension })
      connection.request('initialize', params, initialize.callback, initialize.on_reply)
    end,
  }
end

return M
