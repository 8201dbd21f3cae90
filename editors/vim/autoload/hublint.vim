" Defines hublint's language server as an ALE linter. Set g:ale_hublint_executable if it is not on PATH.

let s:markers = ['hub-config', 'project-config.json', 'hublint.toml', 'data-processed']

" Empty outside a hub, where ALE then starts no server.
function! hublint#Root(buffer) abort
    let l:folder = fnamemodify(bufname(a:buffer), ':p:h')

    while empty(filter(copy(s:markers), {_, name -> !empty(getftype(l:folder . '/' . name))}))
        if fnamemodify(l:folder, ':h') is# l:folder
            return ''
        endif

        let l:folder = fnamemodify(l:folder, ':h')
    endwhile

    return l:folder
endfunction

function! hublint#Define(filetype) abort
    call ale#Set('hublint_executable', 'hublint')
    call ale#linter#Define(a:filetype, {
    \   'name': 'hublint',
    \   'lsp': 'stdio',
    \   'executable': {buffer -> ale#Var(buffer, 'hublint_executable')},
    \   'command': '%e server',
    \   'project_root': function('hublint#Root'),
    \})
endfunction
