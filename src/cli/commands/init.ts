import type { Command } from 'commander';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('set up the project in this folder, overwriting nothing')
    .action(async () => {
      const { runInit } = await import('../init/run-init.js');
      runInit(process.cwd());
    });
}
