import type { Command } from 'commander';

export interface RunFlags {
  readonly watch?: boolean;
  readonly envFile?: readonly string[];
}

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run a TypeScript file with no build step, and without checking types')
    .argument('<file>', 'the program, such as src/main.ts')
    .argument('[args...]', 'its arguments')
    .option('-w, --watch', 'start it again whenever a source or a config file changes')
    .option(
      '--env-file <file>',
      'read variables from this file, which may be given several times',
      (file, earlier: string[] = []) => [...earlier, file],
    )
    .passThroughOptions()
    .action(async (file: string, args: string[], flags: RunFlags) => {
      const { runProgram } = await import('../run-program.js');
      await runProgram(file, args, flags);
    });
}
