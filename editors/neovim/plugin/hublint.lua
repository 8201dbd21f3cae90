if vim.g.loaded_hublint or vim.fn.has('nvim-0.7') == 0 then
  return
end
vim.g.loaded_hublint = true

-- By path, because Neovim 0.7 gives a CSV file no filetype, and no version gives one to parquet.
local group = vim.api.nvim_create_augroup('hublint', {})
vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile', 'BufEnter', 'BufWritePost', 'BufFilePost' }, {
  group = group,
  callback = function(event)
    require('hublint.buffers').consider(event.buf)
  end,
})

local commands =
  { FixAll = 'fix_all', Report = 'report', Status = 'show_status', Log = 'show_log', Restart = 'restart' }
for name, action in pairs(commands) do
  vim.api.nvim_create_user_command('Hublint' .. name, function()
    require('hublint')[action]()
  end, {})
end
