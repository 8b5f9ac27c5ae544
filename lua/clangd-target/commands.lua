--- `:ClangdTarget`. One table drives both what it does and what it completes.
local messages = require('clangd-target.ui.messages')
local pickers = require('clangd-target.ui.pickers')
local remote = require('clangd-target.remote')
local run = require('clangd-target.actions').run
local state = require('clangd-target.state')
local windows = require('clangd-target.ui.windows')

local M = {}

local COMPLETION_WAIT_MS = 1000

---@class clangd-target.Subcommand
---@field run? fun(words: string[]) Without it, Node does all the work.
---@field complete? string[]|fun(lead: string, words: string[]): string[]

--- Completion is the one place that waits, and only before Node's first word.
---@return clangd-target.Workspace?
local function loaded_workspace()
  remote.start()
  vim.wait(COMPLETION_WAIT_MS, function()
    return remote.failure ~= nil or (remote.ready ~= nil and state.workspace_of(0) ~= nil)
  end, 10)
  return state.workspace_of(0)
end

---@param named { name: string }[]?
---@return string[]
local function names(named)
  return vim.tbl_map(function(each)
    return each.name
  end, named or {})
end

---@return string[]
local function target_names()
  return names((loaded_workspace() or {}).targets)
end

--- Without words, the user picks them.
---@param name string
---@param picker fun()
---@return fun(words: string[])
local function or_pick(name, picker)
  return function(words)
    if words[1] then
      return run(name, words)
    end
    picker()
  end
end

---@param directions string[]
---@param usual string[]
---@return clangd-target.Subcommand
local function hierarchy(directions, usual)
  return {
    complete = directions,
    run = function(words)
      if words[1] and not vim.list_contains(directions, words[1]) then
        return messages.show('error', 'the direction must be ' .. table.concat(directions, ' or '))
      end
      require('clangd-target.lsp.navigate').hierarchy(words[1] and { words[1] } or usual)
    end,
  }
end

---@type table<string, clangd-target.Subcommand>
local SUBCOMMANDS = {
  set = { run = or_pick('set', pickers.target), complete = target_names },
  list = {},
  refresh = {},
  toggle = {},
  filter = { complete = { 'on', 'off', 'toggle' } },
  folder = {
    complete = function(lead, words)
      if words[1] == 'add' then
        return vim.fn.getcompletion(lead, 'dir')
      end
      return words[1] == 'remove' and state.current.added_folders
        or not words[1] and { 'add', 'remove', 'list' }
        or {}
    end,
  },
  arguments = {
    run = or_pick('arguments', pickers.arguments),
    complete = function()
      return loaded_workspace() and names(remote.ready.argument_modes) or {}
    end,
  },
  explain = {
    run = function(words)
      run('explain', words, function(outcome)
        return outcome.lines and windows.report('explain', outcome.lines)
      end)
    end,
  },
  trust = { complete = { 'revoke' } },
  restart = {
    run = function(words)
      remote.retry()
      require('clangd-target.lsp.hook').adopt_running()
      require('clangd-target.lsp.clients').resume()
      run('restart', words)
    end,
  },
  log = {
    run = function()
      loaded_workspace()
      return remote.ready and windows.log(remote.ready.log)
    end,
  },
  header = {
    run = function()
      require('clangd-target.lsp.navigate').header()
    end,
  },
  calls = hierarchy({ 'incoming', 'outgoing' }, { 'incoming' }),
  types = hierarchy({ 'supertypes', 'subtypes' }, { 'supertypes', 'subtypes' }),
  check = {
    complete = { 'all' },
    run = function(words)
      messages.show('info', 'checking every target')
      run('check', words, function(outcome)
        windows.quickfix(outcome.data.findings)
      end)
    end,
  },
  watch = {
    complete = function()
      return vim.list_extend(target_names(), { 'off' })
    end,
  },
  variant = { run = or_pick('variant', pickers.variant) },
}

---@return string[]
function M.names()
  local found = vim.tbl_keys(SUBCOMMANDS)
  table.sort(found)
  return found
end

---@param words string[]
function M.run(words)
  local name = table.remove(words, 1) or 'set'
  local subcommand = SUBCOMMANDS[name]
  if not subcommand then
    messages.show(
      'error',
      ('unknown command "%s"; the commands are %s'):format(name, table.concat(M.names(), ', '))
    )
  elseif subcommand.run then
    subcommand.run(words)
  else
    run(name, words)
  end
end

---@param lead string
---@param line string The command line up to the cursor.
---@return string[]
function M.complete(lead, line)
  local words = vim.split(line:sub(1, #line - #lead):match('Cl%w*%s(.*)') or '', '%s+', { trimempty = true })
  local name = table.remove(words, 1)
  local choices = not name and M.names() or (SUBCOMMANDS[name] or {}).complete or {}
  if type(choices) == 'function' then
    choices = choices(lead, words)
  end
  return vim
    .iter(choices)
    :map(function(choice)
      return vim.fn.escape(choice, ' \\|"')
    end)
    :filter(function(choice)
      return vim.startswith(choice, lead) or words[1] == 'add'
    end)
    :totable()
end

return M
