-- For Neovim 0.7 to 0.10: paste this into init.lua.
local clients = {}
vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile' }, {
  pattern = { '*.csv', '*.yml', '*.yaml', 'metadata-*.txt' },
  callback = function(event)
    local root = vim.fn.fnamemodify(event.file, ':p:h')
    while vim.fn.glob(root .. '/{hub-config,project-config.json,hublint.toml,data-processed}') == '' do
      local parent = vim.fn.fnamemodify(root, ':h')
      if parent == root then
        return
      end
      root = parent
    end
    clients[root] = clients[root] or vim.lsp.start_client({ name = 'hublint', cmd = { 'hublint', 'server' }, root_dir = root })
    vim.lsp.buf_attach_client(event.buf, clients[root])
  end,
})
