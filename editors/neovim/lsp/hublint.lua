local markers = { 'hub-config', 'project-config.json', 'hublint.toml', 'data-processed' }

return {
  cmd = { 'hublint', 'server' },
  -- The older hubs keep their metadata in .txt files.
  filetypes = { 'csv', 'yaml', 'text' },
  root_dir = function(buffer, start)
    local root = vim.fs.root(buffer, markers)
    if root then
      start(root)
    end
  end,
}
