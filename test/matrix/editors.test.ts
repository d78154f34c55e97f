import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findServer } from '../../editors/vscode/src/find-server.js';
import { samplesOf } from '../docs/samples.js';
import { describeRareCases } from '../editor/rare-cases.js';
import { describeServer, FAULTY } from '../editor/suite.js';
import { tenonBin } from '../support/commands.js';
import { packageRoot, writeFiles, writeProject } from '../support/compile.js';
import { compilers } from './compilers.js';

// `npm test` runs these on version 6.
describe.each(['5.9', '7'])('the server on TypeScript %s', (version) => describeServer(compilers[version]));
describe.each(['6', '7'])('rare cases on TypeScript %s', (version) => describeRareCases(compilers[version]));

/** Opens a file, waits for its diagnostics, applies a quick fix, saves, and asks for the provider. */
const DRIVER = `
local function codes()
  local all = vim.tbl_map(function(it) return it.lnum + 1 .. ' ' .. it.code end, vim.diagnostic.get(0))
  table.sort(all)
  return table.concat(all, ', ')
end
local function ask(method, params)
  return vim.tbl_values(vim.lsp.buf_request_sync(0, method, params, 10000))[1].result
end
vim.cmd('edit src/services/signup.ts')
vim.wait(40000, function() return codes() ~= '' end)
io.write(codes(), '\\n')
vim.api.nvim_win_set_cursor(0, { 8, 22 })
local params = vim.lsp.util.make_range_params(0, 'utf-16')
params.context = { diagnostics = {} }
local fix = ask('textDocument/codeAction', params)[1]
io.write(fix.title, '\\n')
vim.lsp.util.apply_workspace_edit(fix.edit, 'utf-16')
vim.cmd('edit src/services/logs.ts | write | edit src/services/signup.ts')
vim.wait(40000, function() return not codes():find('ambiguous') end)
vim.api.nvim_win_set_cursor(0, { 8, 22 })
io.write(ask('textDocument/implementation', vim.lsp.util.make_position_params(0, 'utf-16'))[1].uri:match('[^/]*$'), '\\n')
`;

test("Neovim, with the manual's lines, shows the faults, applies a fix and finds the provider", () => {
  const dir = writeProject(FAULTY, { typescript: compilers[7] });
  mkdirSync(join(dir, 'node_modules/.bin'));
  symlinkSync(tenonBin, join(dir, 'node_modules/.bin/tenon'));
  writeFiles(dir, {
    'init.lua': samplesOf('docs/editors.md').find(({ language }) => language === 'lua').code,
    'driver.lua': DRIVER,
  });
  const args = ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', '-c', 'luafile driver.lua', '-c', 'qall!'];
  const { stdout, stderr } = spawnSync('nvim', args, {
    cwd: dir,
    encoding: 'utf8',
    timeout: 100_000,
    env: { ...process.env, XDG_CACHE_HOME: dir, XDG_STATE_HOME: dir },
  });
  expect(stdout.split('\n'), stderr).toEqual([
    expect.stringContaining('8 service-ambiguous'),
    'Make FileLog primary',
    'logs.ts',
    '',
  ]);
});

test("the extension for VS Code is packaged, asks for trust, and finds the project's own server", () => {
  const folder = join(packageRoot, 'editors/vscode');
  execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: folder });
  execFileSync('npm', ['run', 'package'], { cwd: folder });
  expect(existsSync(join(folder, 'dist/tenon.vsix'))).toBe(true);
  const manifestIn = (each) => JSON.parse(readFileSync(join(each, 'package.json'), 'utf8'));
  expect(manifestIn(folder)).toMatchObject({
    version: manifestIn(packageRoot).version,
    capabilities: { untrustedWorkspaces: { supported: false } },
  });
  const dir = writeProject({});
  expect(findServer([join(dir, '../none/package.json'), join(dir, 'package.json')])).toBe(realpathSync(tenonBin));
}, 300_000);
