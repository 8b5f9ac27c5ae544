vim.opt.runtimepath:prepend(vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h'))
require('clangd-target').setup({ clangd_alternate_path = vim.env.CLANGD_NEW })

vim.o.number, vim.o.signcolumn = true, 'yes'
vim.diagnostic.config({ virtual_text = true })
vim.keymap.set('n', 'gd', vim.lsp.buf.definition)
vim.keymap.set('n', 'grn', vim.lsp.buf.rename)
vim.o.tabline, vim.o.showtabline = ' Try gd on read_temperature, then :ClangdTarget set arm and gd again', 2
