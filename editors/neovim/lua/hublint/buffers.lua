-- Hands the buffers that matter to the server, and keeps the status of each.
local relevance = require('hublint.relevance')
local M = {}

local MINUTE = 60000
local files, statuses = {}, {}
local server

local function set_status(buffer, status)
  if not vim.deep_equal(status, statuses[buffer]) then
    statuses[buffer] = status
    vim.cmd('redrawstatus!')
  end
end

local function ask_status(buffer)
  local file = files[buffer]
  server.execute('fileStatus', { file.uri }, buffer, function(fault, status)
    if not fault and status.state == 'unrelated' and not file.hub then
      fault = 'not checked: this file is in no hub'
    end
    if files[buffer] == file then
      set_status(buffer, fault and file.is_submission and { state = 'unchecked', text = fault, details = {} } or status)
    end
  end)
end

local function refresh()
  local saved = {}
  for buffer, file in pairs(files) do
    if not vim.api.nvim_buf_is_loaded(buffer) then
      files[buffer], statuses[buffer] = nil, nil
    elseif file.is_binary then
      table.insert(saved, file.uri)
    end
    if file.hub then
      server.add_folder(file.hub)
    end
  end
  server.follow_saved_files(saved)
  for buffer in pairs(files) do
    if #vim.fn.win_findbuf(buffer) > 0 then
      ask_status(buffer)
    end
  end
end

local is_due = false
local function refresh_soon()
  if not is_due then
    is_due = true
    vim.defer_fn(function()
      is_due = false
      refresh()
    end, 50)
  end
end

local function begin()
  server = require('hublint.server')
  server.on_change = refresh_soon
  local group = vim.api.nvim_create_augroup('hublint_status', {})
  vim.api.nvim_create_autocmd({ 'DiagnosticChanged', 'BufUnload' }, { group = group, callback = refresh_soon })
  vim.fn.timer_start(MINUTE, refresh_soon, { ['repeat'] = -1 })
end

function M.consider(buffer)
  local file = vim.api.nvim_buf_is_loaded(buffer) and relevance.of(buffer) or nil
  if not file then
    files[buffer], statuses[buffer] = nil, nil
    return
  end
  if not server then
    begin()
  end
  files[buffer] = file
  local client = server.start()
  if client and not file.is_binary and not vim.lsp.buf_is_attached(buffer, client) then
    vim.lsp.buf_attach_client(buffer, client)
  end
  refresh_soon()
end

function M.matters(buffer)
  return files[buffer] ~= nil
end

--- Nil for a file that is no submission.
--- @return { state: string, text: string, details: string[] }?
function M.status(buffer)
  local status = statuses[buffer]
  return status and status.state ~= 'unrelated' and status or nil
end

return M
