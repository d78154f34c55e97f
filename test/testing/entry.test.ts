import { expect, test } from 'vitest';
import { project, tsconfig } from '../hosts/project.js';

test('the kit and its types need no zod, yaml or test runner', () => {
  const app = project({
    'tsconfig.json': tsconfig({ skipLibCheck: false, skipDefaultLibCheck: true, lib: ['es2023', 'dom'], noEmit: true }),
    'main.js': `import { expectBuilder, testKernel } from 'tenon-di/testing';
      const kernel = testKernel().add('word', 'hello');
      expectBuilder(await kernel.load()).toHaveService('word');
      console.log((await kernel.boot()).get('word'));`,
    'src/types.ts': `import { idOf } from 'tenon-di';
      import { expectBuilder, testKernel } from 'tenon-di/testing';
      class Smtp { private port = 25; send(): number { return this.port; } close(): void {} }
      type Clock = () => Date;
      const kernel = testKernel()
        .replace(Smtp, { send: () => 1 })
        .replaceClass(Smtp, class { send() { return 1; } })
        .replace(idOf<Clock>(), () => new Date())
        .replace('name', 5);
      // @ts-expect-error
      kernel.replace(Smtp, { send: () => 'text' });
      // @ts-expect-error
      kernel.replaceClass(Smtp, class { send() { return 'text'; } });
      // @ts-expect-error
      kernel.replace(idOf<Clock>(), {});
      // @ts-expect-error
      expectBuilder(await kernel.load()).not.toHaveTag(Smtp);`,
  });
  for (const name of ['zod', 'yaml', 'vitest']) app.remove(`node_modules/${name}`);
  expect(app.node('main.js')).toEqual({ status: 0, output: 'hello\n' });
  expect(app.node('node_modules/typescript/bin/tsc')).toEqual({ status: 0, output: '' });
});
