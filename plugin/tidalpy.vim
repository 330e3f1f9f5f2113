" Plugin managers look only at the top of a repository. The plugin itself is in editor-plugins/vim.
let s:folder = expand('<sfile>:p:h:h') . '/editor-plugins/vim'
execute 'source' fnameescape(s:folder . '/plugin/tidalpy.vim')
