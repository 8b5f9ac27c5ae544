local M = {}

local WAIT_MS = 30000

--- Runs the same checks as `clangd-target doctor`, in the Node process.
function M.check()
  local remote = require('clangd-target.remote')
  local configs = require('clangd-target.lsp.configs')
  local missing, cure = remote.missing()
  if missing or remote.failure then
    vim.health.start('node')
    return vim.health.error(
      missing or remote.failure,
      { cure or 'mend that, then run :ClangdTarget restart' }
    )
  end

  local other_clients = {}
  for _, client in ipairs(vim.lsp.get_clients()) do
    if not client.config._clangd_target and configs.looks_like_clangd(client.config) then
      table.insert(other_clients, ('%s (id %d)'):format(client.name, client.id))
    end
  end
  local findings, failure
  -- The report's own buffer is the current one.
  local uri = require('clangd-target.state').uri_of(math.max(vim.fn.bufnr('#'), 0))
  remote.call('doctor', { uri = uri, other_clients = other_clients }, function(result, err)
    findings, failure = result, err
  end)
  vim.wait(WAIT_MS, function()
    return (findings or failure) ~= nil
  end, 10)
  if not findings then
    vim.health.start('node')
    return vim.health.error(failure or 'the Node process did not answer', { 'see :ClangdTarget log' })
  end

  local reporters, section = { ok = vim.health.ok, warning = vim.health.warn, error = vim.health.error }, nil
  for _, finding in ipairs(findings) do
    if finding.check ~= section then
      section = finding.check
      vim.health.start(section)
    end
    reporters[finding.level](finding.message, finding.cure and { finding.cure })
  end
end

return M
