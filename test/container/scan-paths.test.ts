import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { application, codes } from '../support/application.js';

const service = (name: string) =>
  `import { Service, Tag } from 'tenon-di';\n@Service() @Tag('all') export class ${name} {}`;

const app = await application({
  'routes/plain.ts': service('Plain'),
  'routes/[id]/by-id.ts': service('ById'),
  'routes/[...rest]/(shop)/[slug].ts': service('Slug'),
  'routes/i/letter.ts': service('Letter'),
  'routes/__mocks__/mock.ts': service('Mock'),
  'common/deep/deep.ts': service('Deep'),
  'common/pay.fake.ts': service('Fake'),
  'decorated/other.js': `import 'tenon-di';\nconst __decorate = (it) => it;\nexport const Other = __decorate(class {});`,
});
symlinkSync('../common', join(app.root, 'routes/linked'));
symlinkSync('../../routes', join(app.root, 'common/deep/up'));
symlinkSync('itself', join(app.root, 'routes/itself'));
symlinkSync('nowhere', join(app.root, 'routes/broken.js'));

const found = async (...scan: string[]) =>
  (await app.kernel({ scan }).load()).tagged('all').map(({ id }) => id.slice(id.indexOf('#') + 1));

const all = ['Slug', 'ById', 'Letter', 'Deep', 'Fake', 'Plain'];

test.each(['./routes', './routes/**', './routes/**/*.ts', 'routes/*', join(app.root, 'routes/**/*.js')])(
  'a folder and a glob see the same files, through links and brackets (%#)',
  async (pattern) => expect((await found(pattern)).sort()).toEqual(all.toSorted()),
);

test.each([
  ['./routes/[id]/*.ts', ['ById']],
  ['./*/[id]/**', ['ById']],
  ['./routes/[...rest]/(shop)/*.ts', ['Slug']],
  ['./routes/**/[slug].ts', ['Slug']],
  ['./routes/[h-j]/*.ts', ['Letter']],
  ['./routes/{[id],linked/deep}/*.ts', ['ById', 'Deep']],
])('%s finds %j', async (pattern, expected) => {
  expect(await found(pattern)).toEqual(expected);
});

test.each([
  ['**/*.fake.ts', 'Fake'],
  ['./common/*.fake.ts', 'Fake'],
  ['./routes/[id]/**', 'ById'],
  ['**/[...rest]/**', 'Slug'],
])('!%s leaves out %s alone', async (pattern, name) => {
  expect(await found('./routes', `!${pattern}`)).toEqual(all.filter((each) => each !== name));
});

test('a scan whose files only looked like services is empty', async () => {
  expect(await codes(() => found('./decorated'))).toBe('scan-empty');
});
