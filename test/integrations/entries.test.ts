import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../support/compile.js';

/** The text of a built module and of all that it imports from this package. */
function codeOf(file) {
  const code = readFileSync(file, 'utf8');
  const imports = [...code.matchAll(/^import (?:.* from )?"(\.[^"]+)"/gm)];
  return code + imports.map(([, path]) => codeOf(join(dirname(file), path))).join('');
}
const entry = (name) => codeOf(join(packageRoot, `dist/esm/${name}.js`));

test.each(['fastify', 'express', 'hono', 'signals', 'events'])('%s loads neither the kernel nor a package', (name) => {
  expect(entry('kernel').includes('ContainerBuilder')).toBe(true);
  expect(entry(name).includes('ContainerBuilder')).toBe(false);
  expect(entry(name).match(/(?<=^import .*")[^.][^"]+(?=";)/gm) ?? []).toEqual(
    name === 'signals' ? ['node:os', 'node:tty'] : [],
  );
});
