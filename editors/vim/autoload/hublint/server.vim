" Requests over ALE's connection, and the messages from the server that ALE would drop.

let s:most_log_lines = 2000
let s:log = []
let s:awaited = {}

function! hublint#server#Say(text) abort
    " Without this, the redraw that follows a callback would wipe the message.
    redraw
    echomsg a:text =~# '^hublint: ' ? a:text : 'hublint: ' . a:text
endfunction

function! s:Linter(buffer) abort
    let l:linters = ale#linter#Get(getbufvar(a:buffer, '&filetype'))

    return get(filter(copy(l:linters), {_, linter -> linter.name is# 'hublint'}), 0, {})
endfunction

" Why no server can check this buffer, or ''.
function! hublint#server#Obstacle(buffer) abort
    if !exists('g:ale_enabled')
        return 'ALE is not loaded'
    elseif hublint#relevance#IsBinary(a:buffer)
        return 'ALE passes on only text; run `hublint check`'
    elseif !ale#Var(a:buffer, 'enabled') || empty(s:Linter(a:buffer))
        return 'ALE does not run hublint on this file'
    elseif empty(hublint#relevance#Root(a:buffer))
        return 'this file is not a submission'
    endif

    let l:program = ale#Var(a:buffer, 'hublint_executable')

    return executable(l:program) ? '' : printf('the program "%s" is not installed', l:program)
endfunction

function! s:OnMessage(connection, message) abort
    let l:method = get(a:message, 'method', '')

    if empty(l:method) && has_key(s:awaited, get(a:message, 'id', ''))
        call call(remove(s:awaited, a:message.id), [a:message])
    elseif l:method is# 'hublint/statusChanged' || l:method is# 'textDocument/publishDiagnostics'
        call hublint#status#RefreshSoon()
    elseif l:method is# 'window/logMessage'
        let s:log += split(a:message.params.message, "\n")
        let s:log = s:log[max([0, len(s:log) - s:most_log_lines]) :]
    elseif l:method is# 'window/showMessage' && a:message.params.message =~# "\n"
        call ale#preview#Show(split(a:message.params.message, "\n"), {'filetype': 'markdown'})
    elseif l:method is# 'window/showMessage' && a:message.params.type > 1
        call hublint#server#Say(a:message.params.message)
    endif
endfunction

function! s:OnReady(Ready, linter, details) abort
    call ale#lsp#RegisterCallback(a:details.connection_id, function('s:OnMessage'))
    call a:Ready(a:details.connection_id)
endfunction

" Starts the server if need be, and calls Ready(connection).
function! hublint#server#Connect(buffer, Ready) abort
    call ale#lsp_linter#StartLSP(a:buffer, s:Linter(a:buffer), function('s:OnReady', [a:Ready]))
endfunction

function! hublint#server#IsRunning(connection) abort
    return ale#lsp#HasCapability(a:connection, 'code_actions')
endfunction

function! hublint#server#Uri(buffer) abort
    return ale#util#ToURI(expand('#' . a:buffer . ':p'))
endfunction

" Calls Done(response).
function! hublint#server#Request(connection, method, params, Done) abort
    let s:awaited[ale#lsp#Send(a:connection, [0, a:method, a:params])] = a:Done
endfunction

function! hublint#server#Execute(connection, command, buffer, Done) abort
    let l:params = {'command': 'hublint.' . a:command, 'arguments': [hublint#server#Uri(a:buffer)]}
    call hublint#server#Request(a:connection, 'workspace/executeCommand', l:params, a:Done)
endfunction

" A server that lacks a command names it in its refusal.
function! hublint#server#Fault(response) abort
    let l:message = a:response.error.message

    return l:message =~# '\v<hublint\.(fileStatus|writeReport)>' ? 'the program is too old' : l:message
endfunction

function! hublint#server#ShowLog() abort
    call ale#preview#Show(s:log)
endfunction
