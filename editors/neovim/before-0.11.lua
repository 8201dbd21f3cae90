-- For Neovim 0.7 to 0.10: paste this into init.lua.
local markers = { 'hub-config', 'project-config.json', 'hublint.toml', 'data-processed' }
local clients = {}

local function hub_above(path)
  local folder = vim.fn.fnamemodify(path, ':h')
  for _, marker in ipairs(markers) do
    if vim.loop.fs_stat(folder .. '/' .. marker) then
      return folder
    end
  end
  return folder ~= path and hub_above(folder)
end

vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile' }, {
  pattern = { '*.csv', '*.yml', '*.yaml', 'metadata-*.txt' },
  callback = function(event)
    local root = hub_above(vim.api.nvim_buf_get_name(event.buf))
    if not root then
      return
    end
    if not (clients[root] and vim.lsp.get_client_by_id(clients[root])) then
      clients[root] = vim.lsp.start_client({ name = 'hublint', cmd = { 'hublint', 'server' }, root_dir = root })
    end
    -- Where hublint is not installed, Neovim has already said so.
    if clients[root] then
      vim.lsp.buf_attach_client(event.buf, clients[root])
    end
  end,
})
