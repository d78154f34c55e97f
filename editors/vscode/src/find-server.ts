import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The `tenon` command of the first of these packages that has it installed. */
export function findServer(manifests: readonly string[]): string | undefined {
  for (const manifest of manifests) {
    try {
      const own = createRequire(manifest).resolve('tenon-di/package.json');
      const { bin } = JSON.parse(readFileSync(own, 'utf8')) as { bin: { tenon: string } };
      return join(dirname(own), bin.tenon);
    } catch {
      continue;
    }
  }
  return undefined;
}
