" Live-code music with tidalpy, from Vim or Neovim. See :help tidalpy.
if exists('g:loaded_tidalpy') || &compatible || !(has('nvim-0.7') || v:version >= 900 && has('channel') && has('textprop'))
  finish
endif
let g:loaded_tidalpy = 1

" When the whole repository is installed, this folder is not yet on the path, and nobody has indexed its help.
let s:folder = expand('<sfile>:p:h:h')
if empty(globpath(&runtimepath, 'autoload/tidalpy.vim'))
  let &runtimepath .= ',' . escape(s:folder, ',')
endif
if !filereadable(s:folder . '/doc/tags')
  silent! execute 'helptags' fnameescape(s:folder . '/doc')
endif

command! -bar -nargs=* TidalpyStart call tidalpy#start(<f-args>)
command! -bar TidalpyQuit call tidalpy#quit()
command! -bar TidalpyDetach call tidalpy#connection#close()
command! -bar TidalpyEnable call tidalpy#enable()
command! -bar -range TidalpySend call tidalpy#run_lines(<line1>, <line2>)
command! -nargs=1 TidalpyEval call tidalpy#eval(<q-args>)
command! -bar TidalpyHush call tidalpy#hush()
command! -bar -nargs=1 TidalpySilence call tidalpy#silence(<q-args>)
command! -bar TidalpyInterrupt call tidalpy#interrupt()
command! -bar -nargs=? TidalpyHelp call tidalpy#help(<q-args>)
command! -bar TidalpyLog call tidalpy#panes#show_log()
command! -bar TidalpyLights call tidalpy#toggle_lights()

function! s:is_set() abort
  let name = expand('%:t')
  return exists('b:tidalpy') || &filetype ==# 'tidalpy' || name =~? '\.tidal\.\?py$'
        \ || name =~? '\.py$' && match(getline(1, 5), '\c^# *tidalpy\>') >= 0
endfunction

augroup tidalpy_sets
  autocmd!
  autocmd BufRead,BufNewFile,FileType * ++nested if s:is_set() | call tidalpy#enable() | endif
  autocmd BufWritePost * ++nested if !exists('b:tidalpy') && s:is_set() | call tidalpy#enable() | endif
augroup END

" A plugin manager may load this after the file.
if s:is_set()
  call tidalpy#enable()
endif
