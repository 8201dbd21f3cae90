" Defines hublint's language server as an ALE linter. Set g:ale_hublint_executable if it is not on PATH.

function! s:Settings(buffer) abort
    return {
    \   'select': copy(ale#Var(a:buffer, 'hublint_select')),
    \   'ignore': copy(ale#Var(a:buffer, 'hublint_ignore')),
    \   'logLevel': ale#Var(a:buffer, 'hublint_log_level'),
    \}
endfunction

function! hublint#Define(filetype) abort
    call ale#Set('hublint_executable', 'hublint')
    call ale#Set('hublint_select', [])
    call ale#Set('hublint_ignore', [])
    call ale#Set('hublint_log_level', 'info')
    call ale#linter#Define(a:filetype, {
    \   'name': 'hublint',
    \   'lsp': 'stdio',
    \   'executable': {buffer -> ale#Var(buffer, 'hublint_executable')},
    \   'command': '%e server',
    \   'project_root': function('hublint#relevance#Root'),
    \   'initialization_options': {buffer -> {'settings': s:Settings(buffer), 'statusNotifications': v:true}},
    \   'lsp_config': {buffer -> {'hublint': s:Settings(buffer)}},
    \})
endfunction

" One plain line, or '' for a file that is no submission. For a %{...} item of 'statusline'.
function! hublint#Status() abort
    let l:text = hublint#status#Text(bufnr(''))

    return empty(l:text) ? '' : 'hublint: ' . l:text
endfunction
