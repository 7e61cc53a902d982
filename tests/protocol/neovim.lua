-- What a user does with model.irta, through Neovim's own client.

local function wait_for(what, condition)
  assert(vim.wait(180000, condition, 10), "gave up waiting for " .. what)
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
end

local function go_to(pattern)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search(pattern) > 0, "no " .. pattern)
end

local function act(kind)
  local before = text()
  vim.lsp.buf.code_action(vim.fn.has("nvim-0.8") == 1 and { context = { only = { kind } } } or { only = { kind } })
  wait_for(kind, function() return text() ~= before end)
end

-- The fix that pins the guard if there is one, or else the first.
vim.ui.select = function(items, options, choose)
  for index, item in ipairs(items) do
    if options.format_item(item):find("^Pin") then return choose(item, index) end
  end
  choose(items[1], 1)
end

local succeeded, problem = pcall(function()
  wait_for("the squiggle", function() return #vim.diagnostic.get(0) > 0 end)
  local found = vim.diagnostic.get(0)[1]
  assert(found.message:find("[a@0.5]", 1, true), found.message)

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  act("quickfix")
  wait_for("the squiggle to go", function() return #vim.diagnostic.get(0) == 0 end)

  go_to([[location \zsT]])
  vim.lsp.buf.hover()
  wait_for("the hover", function() return #vim.api.nvim_list_wins() == 2 end)
  local popup = vim.api.nvim_list_wins()[2]
  local hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(popup), 0, -1, false), "\n")
  assert(hover:find("[a@1]", 1, true), hover)
  vim.api.nvim_win_close(popup, true)

  go_to([[automaton \zsA]])
  vim.lsp.buf.rename("Renamed")
  wait_for("the new name", function() return text():find("Renamed") ~= nil end)
  act("refactor.rewrite.determinize")
  vim.cmd("write")
end)

if not succeeded then
  io.stderr:write(tostring(problem), "\n", text(), "\n")
end
vim.cmd(succeeded and "qall" or "cquit")
