--- Tells Node what buffers hold, and how Neovim reads and writes a file.
local buffers = require('clangd-target.buffers')
local state = require('clangd-target.state')

local M = {}

---@class clangd-target.BufferText
---@field name string
---@field text string
---@field modified boolean
---@field fileformat string
---@field fileencoding string
---@field converted? string The text in 'fileencoding', as Base64.

---@param bufnr integer
---@return clangd-target.BufferText
local function describe(bufnr)
  local options = vim.bo[bufnr]
  return {
    name = vim.api.nvim_buf_get_name(bufnr),
    text = buffers.text_of(bufnr),
    modified = options.modified,
    fileformat = options.fileformat,
    fileencoding = options.fileencoding,
  }
end

--- Called by Node.
---@return clangd-target.BufferText[]
function M.of_buffers()
  local texts = {}
  for bufnr, uri in pairs(state.uris) do
    if vim.startswith(uri, 'file:') and vim.api.nvim_buf_is_loaded(bufnr) then
      table.insert(texts, describe(bufnr))
    end
  end
  return texts
end

--- Called by Node.
---@return string[]
function M.loaded_names()
  local files = vim.tbl_filter(function(bufnr)
    return vim.api.nvim_buf_is_loaded(bufnr) and vim.bo[bufnr].buftype == ''
  end, vim.api.nvim_list_bufs())
  return vim.tbl_map(vim.api.nvim_buf_get_name, files)
end

--- Loads a buffer as an edit would, with the user's autocommands, but starts nothing for its file type.
---@param bufnr integer
local function load_quietly(bufnr)
  local ignored = vim.o.eventignore
  vim.opt.eventignore:append('FileType')
  -- One of those autocommands may fail, and the buffer is loaded all the same.
  pcall(vim.cmd, ('silent noswapfile call bufload(%d)'):format(bufnr))
  vim.o.eventignore = ignored
end

---@param bufnr integer
local function reload_if_allowed(bufnr)
  local autoread = vim.api.nvim_buf_call(bufnr, function()
    return vim.fn.eval('&autoread') == 1
  end)
  if autoread and not vim.bo[bufnr].modified then
    vim.cmd(('silent! checktime %d'):format(bufnr))
  end
end

--- Called by Node. A file that was not loaded is unloaded again, so that a change of options counts the next time.
---@param file string
---@param reloads boolean Whether to read a changed file again, if 'autoread' allows.
---@return clangd-target.BufferText
function M.of_file(file, reloads)
  local last = vim.fn.bufnr('$')
  local bufnr = vim.fn.bufadd(file)
  local was_loaded = vim.api.nvim_buf_is_loaded(bufnr)
  if not was_loaded then
    load_quietly(bufnr)
  elseif reloads then
    reload_if_allowed(bufnr)
  end
  local read = describe(bufnr)
  read.converted = vim.base64.encode(vim.iconv(read.text, 'utf-8', read.fileencoding) or '')
  if not was_loaded then
    vim.api.nvim_buf_delete(bufnr, { force = true, unload = bufnr <= last })
  end
  return read
end

return M
