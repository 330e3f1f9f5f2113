" Messages, the log and help. None of them takes the cursor away, or waits for a key.

let s:LOG = 'tidalpy://log'
let s:HELP = 'tidalpy://help'
let s:LOG_LINES = 2000

" Its last line is the one still being written.
let s:log = ['']

" Show one line, cut to fit: a longer one would stop the editor with "Press ENTER".
function! tidalpy#panes#say(text, ...) abort
  let lines = split(a:text, "\n")
  if empty(lines) || mode() =~# '^[cr]'
    return
  endif
  let text = strcharpart(strtrans(lines[-1][: 4 * &columns]), 0, &columns)
  while strdisplaywidth(text) >= v:echospace && !empty(text)
    let text = strcharpart(text, 0, strchars(text) - 1)
  endwhile
  redraw
  execute 'echohl' get(a:, 1, 'None')
  echomsg text
  echohl None
endfunction

function! tidalpy#panes#log(text) abort
  let lines = split(a:text, "\n", 1)
  let s:log[-1] .= lines[0]
  let s:log[-1] = s:log[-1][: 10000]
  call extend(s:log, lines[1:])
  let s:log = s:log[max([len(s:log) - s:LOG_LINES, 0]) :]
  call s:refresh_log()
endfunction

function! tidalpy#panes#show_log() abort
  call s:open(s:LOG, max([&lines / 4, 3]))
  call s:refresh_log()
endfunction

function! tidalpy#panes#toggle_log() abort
  let window = bufwinid(s:buffer(s:LOG))
  return window < 0 ? tidalpy#panes#show_log() : win_execute(window, 'silent! close')
endfunction

function! tidalpy#panes#help(text) abort
  let lines = split(a:text, "\n")
  let height = min([len(lines) + 1, &lines / 2])
  call s:open(s:HELP, height)
  call s:fill(s:HELP, lines)
  call win_execute(bufwinid(s:buffer(s:HELP)), ['resize ' . height, 'normal! gg'])
endfunction

function! s:buffer(name) abort
  return bufnr('^' . a:name . '$')
endfunction

function! s:open(name, height) abort
  if bufwinid(s:buffer(a:name)) < 0
    let origin = win_getid()
    silent execute 'keepalt botright' a:height 'new' a:name
    setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nonumber norelativenumber nospell winfixheight
    setlocal undolevels=-1 nomodeline nomodifiable
    nnoremap <buffer> <silent> q <Cmd>close<CR>
    call win_gotoid(origin)
  endif
endfunction

" Or :quit in the last real window would leave the editor open on these panes.
function! s:close_if_all_else_goes() abort
  let panes = filter([bufwinid(s:buffer(s:LOG)), bufwinid(s:buffer(s:HELP))], 'v:val > 0')
  if index(panes, win_getid()) < 0 && winnr('$') == len(panes) + 1
    call map(panes, {_, window -> win_execute(window, 'silent! close')})
  endif
endfunction

augroup tidalpy_panes
  autocmd!
  autocmd QuitPre * call s:close_if_all_else_goes()
augroup END

function! s:fill(name, lines) abort
  let buffer = s:buffer(a:name)
  call setbufvar(buffer, '&modifiable', 1)
  call setbufline(buffer, 1, a:lines)
  silent call deletebufline(buffer, len(a:lines) + 1, '$')
  call setbufvar(buffer, '&modifiable', 0)
endfunction

function! s:refresh_log(...) abort
  let window = bufwinid(s:buffer(s:LOG))
  if window < 0
    return
  endif
  try
    call s:fill(s:LOG, empty(s:log[-1]) && len(s:log) > 1 ? s:log[:-2] : s:log)
    if window != win_getid()
      call win_execute(window, 'call cursor(line("$"), 1) | call winline()')
    endif
  catch /E523\|E565\|E578\|E11:/
    " Text is locked, as while completing. The next output catches up.
  endtry
endfunction
