import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../support/compile.js';

/** What a help text lists under its headings, without the descriptions. */
function listedBy(...command) {
  const help = execFileSync(process.execPath, [join(packageRoot, 'dist/esm/cli.js'), ...command, '--help'], {
    encoding: 'utf8',
  });
  return [...help.matchAll(/^ {2}(\S.*?)(?: {2}|$)/gm)].map(([, usage]) => usage);
}

test('the commands and their flags are as the snapshot has them (after adding to it, run vitest with --update)', async () => {
  const lines = listedBy().flatMap((usage) => {
    const isCommand = !/^(-|help)/.test(usage);
    return [`tenon ${usage}`, ...(isCommand ? listedBy(usage.split(' ')[0]).map((flag) => `  ${flag}`) : [])];
  });
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('commands.txt');
});
