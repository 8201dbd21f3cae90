" Keeps the verdict on each buffer, or the reason why it has none, in b:hublint.

let s:minute = 60000
let s:is_due = 0

function! s:Record(buffer) abort
    if empty(getbufvar(a:buffer, 'hublint'))
        call setbufvar(a:buffer, 'hublint',
        \   {'is_submission': 0, 'is_lone': 0, 'obstacle': '', 'connection': '', 'text': ''})
    endif

    return getbufvar(a:buffer, 'hublint')
endfunction

function! hublint#status#Enter(buffer) abort
    let l:record = s:Record(a:buffer)
    let l:record.is_submission = hublint#relevance#IsSubmission(a:buffer)
    let l:record.is_lone = l:record.is_submission && empty(hublint#relevance#Hub(a:buffer))
    let l:record.obstacle = l:record.is_submission ? hublint#server#Obstacle(a:buffer) : ''

    if !empty(l:record.connection)
        call hublint#status#RefreshSoon()
    endif
endfunction

" Joins the connection that ALE is about to use.
function! hublint#status#Follow(buffer) abort
    if !empty(hublint#relevance#Root(a:buffer)) && empty(hublint#server#Obstacle(a:buffer))
        call hublint#status#Enter(a:buffer)
        call hublint#server#Connect(a:buffer, function('s:OnConnected', [s:Record(a:buffer)]))
    endif
endfunction

function! s:OnConnected(record, connection) abort
    let a:record.connection = a:connection

    if !exists('s:clock')
        let s:clock = timer_start(s:minute, {-> hublint#status#RefreshSoon()}, {'repeat': -1})
    endif

    call hublint#status#RefreshSoon()
endfunction

function! hublint#status#RefreshSoon() abort
    if !s:is_due
        let s:is_due = 1
        call timer_start(50, {-> s:Refresh()})
    endif
endfunction

function! s:Refresh() abort
    let s:is_due = 0

    for l:buffer in uniq(sort(tabpagebuflist()))
        let l:record = getbufvar(l:buffer, 'hublint', {})

        if !empty(get(l:record, 'connection')) && hublint#server#IsRunning(l:record.connection)
            call hublint#server#Execute(l:record.connection, 'fileStatus', l:buffer, function('s:OnStatus', [l:record]))
        endif
    endfor
endfunction

function! s:OnStatus(record, response) abort
    if has_key(a:response, 'error')
        let l:text = a:record.is_submission ? 'no verdict: ' . hublint#server#Fault(a:response) : ''
    elseif a:response.result.state is# 'unrelated'
        let l:text = a:record.is_lone ? 'not checked: this file is in no hub' : ''
    else
        let l:text = a:response.result.text
    endif

    if l:text isnot# a:record.text
        let a:record.text = l:text
        redrawstatus!
    endif
endfunction

function! hublint#status#Text(buffer) abort
    let l:record = getbufvar(a:buffer, 'hublint', {})

    if empty(l:record)
        return ''
    elseif !empty(l:record.obstacle)
        return 'not checked: ' . l:record.obstacle
    elseif empty(l:record.connection) || !hublint#server#IsRunning(l:record.connection)
        return l:record.is_submission ? 'not checked: the server is not running' : ''
    endif

    return l:record.text
endfunction
