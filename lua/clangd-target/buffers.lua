--- Follows the buffers that clangd might serve, and tells Node their names.
local remote = require('clangd-target.remote')
local state = require('clangd-target.state')

local M = {}

local C_FAMILY = { 'c', 'cpp', 'objc', 'objcpp', 'cuda' }
local FILE_BUFTYPES = { '', 'acwrite', 'nowrite' }

local group = vim.api.nvim_create_augroup('clangd-target.buffers', {})

--- Loaded on first use, because that module requires this one.
---@return table
local function clients()
  return require('clangd-target.lsp.clients')
end

--- Sends Node the URIs of all tracked buffers.
function M.send()
  remote.notify('track', { uris = vim.tbl_values(state.uris) })
end

---@param bufnr integer
local function forget(bufnr)
  if vim.api.nvim_buf_is_valid(bufnr) then
    vim.api.nvim_clear_autocmds({ group = group, buffer = bufnr })
  end
  state.uris[bufnr] = nil
  M.send()
end

--- The first part of a dotted file type: `cpp` for `cpp.doxygen`.
---@param bufnr integer
---@return string
local function base_filetype(bufnr)
  return vim.bo[bufnr].filetype:match('^[^.]*')
end

--- Keeps a buffer's entry up to date when it is renamed, unloaded or given another file type.
---@param bufnr integer
local function follow(bufnr)
  ---@param events string|string[]
  ---@param callback fun()
  local function on(events, callback)
    vim.api.nvim_create_autocmd(events, { group = group, buffer = bufnr, callback = callback })
  end
  -- The document must be closed under the name that it was opened with.
  on('BufFilePre', function()
    clients().detach(bufnr)
    state.uris[bufnr] = ''
  end)
  on({ 'BufFilePost', 'BufWritePost' }, function()
    M.track(bufnr)
  end)
  on({ 'BufDelete', 'BufWipeout', 'BufUnload' }, function()
    -- `:edit` unloads a buffer and reads it again at once.
    vim.schedule(function()
      if state.uris[bufnr] and not vim.api.nvim_buf_is_loaded(bufnr) then
        forget(bufnr)
      end
    end)
  end)
  local first_filetype = base_filetype(bufnr)
  on('FileType', function()
    local filetype = base_filetype(bufnr)
    if filetype ~= first_filetype and not vim.list_contains(C_FAMILY, filetype) then
      clients().detach(bufnr)
      require('clangd-target.lsp.formatter').detach(bufnr)
      forget(bufnr)
      require('clangd-target.ui.notices').draw()
    end
  end)
end

--- Starts tracking a buffer. Returns false for one that is not a file, such as a picker's preview.
---@param bufnr integer
---@return boolean
function M.track(bufnr)
  if not vim.api.nvim_buf_is_loaded(bufnr) or not vim.list_contains(FILE_BUFTYPES, vim.bo[bufnr].buftype) then
    return false
  end
  local uri = vim.api.nvim_buf_get_name(bufnr) == '' and '' or vim.uri_from_bufnr(bufnr)
  if not state.uris[bufnr] then
    follow(bufnr)
  end
  if state.uris[bufnr] ~= uri then
    state.uris[bufnr] = uri
    M.send()
  end
  remote.start()
  vim.schedule(clients().sync)
  return true
end

--- A buffer got a C-family file type.
---@param bufnr integer
function M.opened(bufnr)
  if M.track(bufnr) then
    clients().resume_default()
  end
end

---@param bufnr integer
---@return string
function M.text_of(bufnr)
  local ending = vim.bo[bufnr].fileformat == 'dos' and '\r\n' or '\n'
  return table.concat(vim.api.nvim_buf_get_lines(bufnr, 0, -1, true), ending) .. ending
end

return M
