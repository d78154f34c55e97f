import type { Command } from 'commander';

export interface BuildFlags {
  readonly project?: string;
  readonly watch?: boolean;
  readonly app?: string;
  readonly env?: string;
  readonly check?: boolean;
}

export function addBuildCommand(program: Command): void {
  program
    .command('build')
    .description('type-check and emit with the transformer, referenced projects first')
    .option('-p, --project <tsconfig>', 'a tsconfig or its folder (default: the nearest tsconfig.json)')
    .option('-w, --watch', 'build again whenever a file changes')
    .option(
      '--app <file>',
      'the module whose wiring is checked afterwards (default: "tenon.app" in package.json, else src/app.ts if it exports a kernel)',
    )
    .option('--env <name>', 'the environment of that check')
    .option('--no-check', 'leave that check out')
    .action(async (flags: BuildFlags) => {
      const { runBuild } = await import('../run-build.js');
      await runBuild(flags);
    });
}
