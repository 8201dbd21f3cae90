-- What a user's configuration and the :Hublint commands call.
local buffers = require('hublint.buffers')
local server = require('hublint.server')
local M = {}

local function say(text, level)
  vim.notify('hublint: ' .. text, level)
end

local function on_this_file(command, done)
  local buffer = vim.api.nvim_get_current_buf()
  buffers.consider(buffer)
  if not buffers.matters(buffer) then
    return say('this file is not a submission', vim.log.levels.WARN)
  end
  server.execute(command, { vim.uri_from_bufnr(buffer) }, buffer, function(fault, answer)
    if fault then
      return say(fault, vim.log.levels.WARN)
    end
    done(answer)
  end)
end

--- Optional. Each call replaces the options of the last, and takes effect at once.
--- @param options { path: string?, select: string[]?, ignore: string[]?, log_level: string? }?
function M.setup(options)
  local path = server.options.path
  server.options = options or {}
  if server.options.path ~= path then
    M.restart()
  else
    server.share_settings()
  end
end

--- One plain line, or '' for a file that is no submission. For a `%{...}` item.
function M.status(buffer)
  local status = buffers.status(buffer or vim.api.nvim_get_current_buf())
  return status and 'hublint: ' .. status.text or ''
end

--- The same, for status line plugins that interpret `%` in what they are given.
function M.statusline()
  return (M.status():gsub('%%', '%%%%'))
end

function M.show_status()
  on_this_file('fileStatus', function(status)
    local text = status.state == 'unrelated' and 'this file is not a submission to any hub' or status.text
    say(table.concat(vim.list_extend({ text }, status.details), '\n'))
  end)
end

function M.fix_all()
  on_this_file('applySafeFixes', function(answer)
    say(answer.message)
  end)
end

function M.report()
  on_this_file('writeReport', function(report)
    say('the report is in ' .. report.path)
    -- Neovim can open a browser from 0.10 on.
    if vim.ui.open then
      vim.ui.open(report.path)
    end
  end)
end

function M.show_log()
  vim.cmd('new | setlocal buftype=nofile bufhidden=wipe noswapfile')
  local heading = 'What the program wrote to standard error is in ' .. vim.lsp.get_log_path()
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.list_extend({ heading, '' }, server.log))
end

function M.restart()
  server.stop()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    buffers.consider(buffer)
  end
end

return M
