import { expect, it } from 'vitest';
import { project, TENON } from '../hosts/project.js';

it('finds classes and config modules when the application runs from its sources', () => {
  const app = project({
    'src/mailer.ts': `import { Service } from 'tenon-di';
      @Service() export class Clock { now = 'noon'; }
      @Service() export class Mailer { constructor(readonly clock: Clock, readonly dsn: string) {} }`,
    'src/dsn.ts': `import type { ContainerBuilder } from 'tenon-di/kernel';
      export default (builder: ContainerBuilder) => builder.setParameter('dsn', 'smtp');`,
    'dist/mailer.js': "throw new Error('The stale output ran.');",
    'config/services.yaml': `
      imports: [../src/dsn.js]
      services:
        ../src/mailer.js#Clock: ~
        ../dist/mailer.js#Mailer: { $dsn: '%dsn%' }`,
    'src/main.ts': `import { Kernel } from 'tenon-di/kernel';
      import { Mailer } from './mailer.js';
      new Kernel({ root: import.meta.url, config: '../config' }).boot().then((container) => {
        const mailer = container.get(Mailer);
        console.log(mailer instanceof Mailer, mailer.dsn, mailer.clock.now);
      });`,
  });
  expect(app.node(TENON, 'run', 'src/main.ts')).toEqual({ status: 0, output: 'true smtp noon\n' });
});
