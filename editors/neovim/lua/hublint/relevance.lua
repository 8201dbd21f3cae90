-- Which files are worth a server. This is a quick, generous guess: the server has the last word.
local M = {}

local BINARY = { parquet = true, pqt = true, arrow = true, gz = true, zip = true }
local SUBMISSION_FOLDERS = { '/model%-output/', '/model%-metadata/', '/data%-processed/', '/data%-forecasts/' }
local CONFIGS =
  { '/hub%-config/.', '/round_metadata/.', '/project%-config%.json$', '/hublint%.toml$', '/pyproject%.toml$' }
local METADATA = { '%.ya?ml$', 'metadata[^/]*%.txt$' }
local DATE_AND_MODEL = '%d%d%d%d%-%d%d%-%d%d[-_ ]*[%w_]+%-[%w_]+[^/]*$'

local function matches(text, patterns)
  for _, pattern in ipairs(patterns) do
    if text:find(pattern) then
      return true
    end
  end
  return false
end

local function is_hub(folder)
  local function has(name)
    return vim.fn.getftype(folder .. '/' .. name) ~= ''
  end
  local function says(name, patterns)
    local file = folder .. '/' .. name
    return vim.fn.filereadable(file) == 1 and matches(table.concat(vim.fn.readfile(file), '\n'), patterns)
  end
  return has('hub-config')
    or has('hublint.toml')
    or has('code/validation/round_metadata')
    or says('project-config.json', { 'forecast_folder_name', 'target_groups' })
    or says('pyproject.toml', { '%[%s*tool%.hublint' })
end

local function hub_above(path)
  local folder = vim.fn.fnamemodify(path, ':h')
  return folder ~= path and (is_hub(folder) and folder or hub_above(folder)) or nil
end

local function looks_like_submission(buffer, path, extension, hub)
  if matches(path, SUBMISSION_FOLDERS) then
    return true
  end
  local is_named = path:find(DATE_AND_MODEL) ~= nil
  if BINARY[extension] or (hub and extension == 'csv') then
    return is_named and not path:find('%.tar%.gz$')
  end
  local start = vim.api.nvim_buf_get_lines(buffer, 0, 200, false)
  if extension ~= 'csv' then
    return matches('\n' .. table.concat(start, '\n'), { '\n%W*team_abbr%W?:', '\n%W*model_abbr%W?:' })
  end
  -- Many files have a date and two words for a name, and few of those have a forecast's columns.
  local columns = is_named and { 'target', 'quantile', 'output_type', 'horizon' } or { 'output_type_id' }
  return matches((start[1] or ''):lower(), columns)
end

--- Nil for a buffer that is neither a submission nor a hub's file that one depends on.
--- @return { uri: string, hub: string?, is_submission: boolean, is_binary: boolean }?
function M.of(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  local path = name:gsub('\\', '/')
  local extension = (path:match('%.(%w+)$') or ''):lower()
  local is_config = matches(path, CONFIGS)
  local could_matter = is_config or extension == 'csv' or BINARY[extension] or matches(path:lower(), METADATA)
  if not could_matter or path:find('^%a[%w+.-]+://') or vim.fn.isdirectory(name) == 1 then
    return nil
  end
  local hub = hub_above(name)
  local is_submission = not is_config and looks_like_submission(buffer, path, extension, hub)
  if hub or is_submission then
    local is_binary = BINARY[extension] or false
    return { uri = vim.uri_from_bufnr(buffer), hub = hub, is_submission = is_submission, is_binary = is_binary }
  end
end

return M
