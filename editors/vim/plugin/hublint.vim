if exists('g:loaded_hublint_for_ale')
    finish
endif
let g:loaded_hublint_for_ale = 1

command! -bar HublintFixAll call hublint#commands#FixAll()
command! -bar HublintReport call hublint#commands#Report()
command! -bar HublintStatus call hublint#commands#ShowStatus()
command! -bar HublintLog call hublint#server#ShowLog()

augroup hublint_for_ale
    autocmd!
    autocmd BufEnter,BufWritePost *.{csv,CSV,yml,yaml,txt,parquet,pqt,arrow,gz,zip}
    \   call hublint#status#Enter(+expand('<abuf>'))
    autocmd User ALELintPre call hublint#status#Follow(bufnr(''))
augroup END
