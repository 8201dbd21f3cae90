-- The one server that all hubs share, and why there is none. This hides how Neovim's client changed from 0.7 to 0.11.
local M = {
  options = {},
  log = {},
  --- Why no server runs, in words.
  trouble = nil,
  --- Called when the server has started or ended, or has new verdicts.
  on_change = function() end,
}

local IS_MODERN = vim.fn.has('nvim-0.11') == 1
local MOST_LOG_LINES = 2000
local current = nil

local function call(client, method, ...)
  if IS_MODERN then
    return client[method](client, ...)
  end
  return client[method](...)
end

local function settings()
  return { select = M.options.select or {}, ignore = M.options.ignore or {}, logLevel = M.options.log_level or 'info' }
end

local function record(_, params)
  vim.list_extend(M.log, vim.split(params.message, '\n'))
  while #M.log > MOST_LOG_LINES do
    table.remove(M.log, 1)
  end
end

--- Neovim's own handler would put the rule's page in the forecast's window.
local function show_beside(_, params)
  vim.cmd('sview ' .. vim.fn.fnameescape(vim.uri_to_fname(params.uri)))
  return { success = true }
end

local function fail(trouble)
  current, M.trouble = nil, trouble
  vim.notify('hublint: not checked: ' .. trouble, vim.log.levels.WARN)
  M.on_change()
end

local function configuration(run)
  local own = {
    name = 'hublint',
    init_options = { settings = settings(), statusNotifications = true },
    handlers = {
      ['window/logMessage'] = record,
      ['window/showDocument'] = show_beside,
      ['hublint/statusChanged'] = function()
        M.on_change()
      end,
    },
    on_exit = vim.schedule_wrap(function(code, signal)
      if current == run and vim.v.exiting == vim.NIL then
        local how = signal ~= 0 and 'signal ' .. signal or 'code ' .. code
        fail((run.client and 'the server stopped' or 'the program did not start') .. ' (' .. how .. ')')
      end
    end),
  }
  local users = IS_MODERN and vim.lsp.config.hublint or {}
  local command = { vim.fn.expand(M.options.path or 'hublint'), 'server' }
  local config = vim.tbl_deep_extend('force', { cmd = command }, users, own)
  config.on_init = function(client)
    run.client, run.commands = client, (client.server_capabilities.executeCommandProvider or {}).commands or {}
    vim.schedule(M.on_change)
  end
  return config
end

--- The client's id. After a failure there is none until `stop`, so that the failure is said once.
function M.start()
  if not current and not M.trouble then
    local run = { folders = {} }
    local config = configuration(run)
    if type(config.cmd) == 'table' and vim.fn.executable(config.cmd[1]) == 0 then
      return fail('the program "' .. config.cmd[1] .. '" is not installed')
    end
    current = run
    -- A client that is still shutting down must not be reused.
    local start = IS_MODERN and vim.lsp.start or vim.lsp.start_client
    run.id = start(config, { attach = false, reuse_client = function() end })
    if not run.id then
      return fail('the program did not start')
    end
  end
  return current and current.id
end

function M.stop()
  local client = current and vim.lsp.get_client_by_id(current.id)
  current, M.trouble = nil, nil
  if client then
    call(client, 'stop')
  end
end

--- Why a command cannot be sent now, if it cannot.
function M.obstacle(command)
  if not (current and current.client) then
    return M.trouble and 'not checked: ' .. M.trouble or 'starting'
  end
  return not vim.tbl_contains(current.commands, 'hublint.' .. command) and 'no verdict: the program is too old' or nil
end

--- Calls `done(fault, answer)`, where a fault is in words.
function M.execute(command, arguments, buffer, done)
  local obstacle = M.obstacle(command)
  if obstacle then
    return done(obstacle)
  end
  local params = { command = 'hublint.' .. command, arguments = arguments }
  call(current.client, 'request', 'workspace/executeCommand', params, function(fault, answer)
    done(fault and fault.message, answer)
  end, buffer)
end

--- The server checks the new work in the folders that it is given, opened or not.
function M.add_folder(folder)
  if current and current.client and not current.folders[folder] then
    current.folders[folder] = true
    local added = { { uri = vim.uri_from_fname(folder), name = folder } }
    call(current.client, 'notify', 'workspace/didChangeWorkspaceFolders', { event = { added = added, removed = {} } })
  end
end

function M.follow_saved_files(uris)
  table.sort(uris)
  if not M.obstacle('followSavedFiles') and not vim.deep_equal(uris, current.saved_files or {}) then
    current.saved_files = uris
    M.execute('followSavedFiles', { uris }, nil, function() end)
  end
end

function M.share_settings()
  if current and current.client then
    call(current.client, 'notify', 'workspace/didChangeConfiguration', { settings = { hublint = settings() } })
  end
end

return M
