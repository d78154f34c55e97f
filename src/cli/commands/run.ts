import type { Command } from 'commander';

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run a TypeScript file with no build step, and without checking types')
    .argument('<file>', 'the program, such as src/main.ts')
    .argument('[args...]', 'its arguments')
    .passThroughOptions()
    .action(async (file: string, args: string[]) => {
      const { runProgram } = await import('../run-program.js');
      runProgram(file, args);
    });
}
