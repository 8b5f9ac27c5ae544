--- A client's connection to the gateway. It can be made before Node listens or the workspace is known,
--- which lets `vim.lsp.start` return a client at once.
local M = {}

---@class clangd-target.Transport
---@field cmd fun(dispatchers: vim.lsp.rpc.Dispatchers): vim.lsp.rpc.PublicClient
---@field connect fun(socket: string, extension: table) Does nothing the second time.

---@return clangd-target.Transport
function M.new()
  local dispatchers, connection, closed
  local initialize ---@type table?

  local rpc = {
    request = function(method, params, ...)
      if connection then
        return connection.request(method, params, ...)
      end
      -- Neovim sends nothing else until this one is answered.
      initialize = method == 'initialize' and { params, ... } or initialize
      return method == 'initialize', 1
    end,
    notify = function(...)
      return connection ~= nil and connection.notify(...)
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
      -- A broken socket means that Node died, which is reported and mended elsewhere.
      local on_error = function(code, err)
        return code ~= vim.lsp.rpc.client_errors.READ_ERROR and dispatchers.on_error(code, err)
      end
      connection = vim.lsp.rpc.connect(socket)(vim.tbl_extend('force', dispatchers, { on_error = on_error }))
      local params = vim.tbl_extend('force', initialize[1], { clangdTarget = extension })
      connection.request('initialize', params, initialize[2], initialize[3])
    end,
  }
end

return M
