import { join } from 'node:path';

/** The script of each package manager, to be run by Node. */
export const packageManagers = {
  pnpm: join(import.meta.dirname, 'node_modules/pnpm/bin/pnpm.cjs'),
  yarn: join(import.meta.dirname, 'node_modules/@yarnpkg/cli-dist/bin/yarn.js'),
};
