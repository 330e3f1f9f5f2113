" Colours ranges of a buffer: with text properties in Vim, and with extmarks in Neovim.

let s:PRIORITIES = {'TidalpyErrorText': 200, 'TidalpyError': 200, 'TidalpyFlash': 210, 'TidalpyLight': 220}

function! s:define_colours() abort
  highlight default TidalpyLight term=reverse,bold cterm=reverse,bold gui=reverse,bold
  highlight default link TidalpyFlash Visual
  highlight default link TidalpyError SpellBad
  highlight default link TidalpyErrorText WarningMsg
endfunction

call s:define_colours()
augroup tidalpy_colours
  autocmd!
  autocmd ColorScheme * call s:define_colours()
augroup END

if !has('nvim')
  for [s:group, s:priority] in items(s:PRIORITIES)
    call prop_type_add(s:group, {'highlight': s:group, 'priority': s:priority, 'combine': 1})
  endfor
endif

" A range is a line from 1 and a byte from 0, for each end.
function! tidalpy#marks#add(buffer, group, range) abort
  let [line, column, end_line, end_column] = a:range
  if has('nvim')
    call nvim_buf_set_extmark(a:buffer, nvim_create_namespace(a:group), line - 1, column, {
          \ 'end_row': end_line - 1, 'end_col': end_column, 'hl_group': a:group, 'priority': s:PRIORITIES[a:group]})
  else
    call prop_add(line, column + 1, {'bufnr': a:buffer, 'type': a:group, 'end_lnum': end_line, 'end_col': end_column + 1})
  endif
endfunction

function! tidalpy#marks#clear(buffer, group) abort
  if !bufloaded(a:buffer)
    return
  elseif has('nvim')
    call nvim_buf_clear_namespace(a:buffer, nvim_create_namespace(a:group), 0, -1)
  else
    call prop_remove({'bufnr': a:buffer, 'type': a:group, 'all': 1})
  endif
endfunction

function! tidalpy#marks#flash(buffer, range) abort
  call tidalpy#marks#clear(a:buffer, 'TidalpyFlash')
  call tidalpy#marks#add(a:buffer, 'TidalpyFlash', a:range)
  call timer_stop(getbufvar(a:buffer, 'tidalpy_flash_timer', -1))
  let milliseconds = float2nr(1000 * get(g:, 'tidalpy_flash_seconds', 0.2))
  call setbufvar(a:buffer, 'tidalpy_flash_timer',
        \ timer_start(milliseconds, {_ -> tidalpy#marks#clear(a:buffer, 'TidalpyFlash')}))
endfunction

function! tidalpy#marks#clear_error(buffer) abort
  call tidalpy#marks#clear(a:buffer, 'TidalpyError')
  call tidalpy#marks#clear(a:buffer, 'TidalpyErrorText')
endfunction

" Underline the place of an error, and put its message after the line.
function! tidalpy#marks#error(error) abort
  let [buffer, line] = [a:error.buffer, a:error.line]
  call tidalpy#marks#clear_error(buffer)
  for text in getbufline(buffer, line)
    let [column, end_column] = [min([a:error.column, len(text)]), min([a:error.end_column, len(text)])]
    call tidalpy#marks#add(buffer, 'TidalpyError', [line, column, line, end_column])
    let note = '  ' . strtrans(matchstr(a:error.headline, "^[^\n]*"))
    if has('nvim')
      let options = {'virt_text': [[note, 'TidalpyErrorText']]}
      call nvim_buf_set_extmark(buffer, nvim_create_namespace('TidalpyErrorText'), line - 1, 0, options)
    elseif has('patch-9.0.1000')
      call prop_add(line, 0, {'bufnr': buffer, 'type': 'TidalpyErrorText', 'text': note})
    endif
  endfor
endfunction
