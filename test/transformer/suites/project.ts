import { rmSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Project } from '../../../dist/esm/project.js';
import { fixtureFolder, writeFiles, writeProject } from '../../support/compile.js';
import { load, loadCommonJs, recordOf } from '../records.js';

const service = `import { Service } from 'tenon-di';
import type { Sender } from './barrel.js';
enum Size { Small = 1 }
const theirs = (target: any, _: unknown) => target;
@Service({
  id: 'signup',
}) @theirs export class Signup { size = Size.Small; constructor(readonly sender: Sender) {} fail() { throw new Error(); } }
`;
const files = {
  'signup.ts': service,
  'barrel.ts': `export { Sender } from './alias.js';`,
  'alias.ts': `import type { Mailer } from './types.js'; export type Sender = Mailer;`,
  'types.ts': `export interface Mailer { send(): void } export interface Pager { page(): void }`,
  'unrelated.ts': `export const one = 1;`,
};
const small = { lib: ['es2022'], types: [] };

function open(cwd, options = {}) {
  const project = new Project({ cwd, ...options });
  onTestFinished(() => project.close());
  return project;
}

/** The line and column, from 0, of the first occurrence. */
function positionOf(text, part) {
  const lines = text.slice(0, text.indexOf(part)).split('\n');
  return [lines.length - 1, lines.at(-1).length];
}

export function describeProject(typescript?: string) {
  test.each([
    ['module', 'esm'],
    ['module', 'commonjs'],
    ['commonjs', 'esm'],
    ['commonjs', undefined],
  ])('a file of a %s package, asked for as %s, runs and maps to its source', async (type, module) => {
    const dir = writeProject(files, {
      packageJson: { type },
      compilerOptions: { ...small, target: 'esnext', noEmit: true },
      typescript,
    });
    const project = open(dir);
    const result = project.transform('src/signup.ts', { module });
    expect([result.module, result.diagnostics]).toEqual([module ?? 'commonjs', []]);

    const name = result.module === 'esm' ? 'out.mjs' : 'out.cjs';
    writeFiles(dir, { [name]: result.code });
    const { Signup } = await (result.module === 'esm' ? load : loadCommonJs)(dir, name);
    expect({ ...new Signup('s') }).toEqual({ size: 1, sender: 's' });
    expect(recordOf(Signup).parameters[0].need.key).toBe('app/types#Mailer');

    for (const part of ['throw new Error', "'signup'"]) {
      const entry = new SourceMap(result.map).findEntry(...positionOf(result.code, part));
      expect([entry.originalLine, entry.originalColumn]).toEqual(positionOf(service, part));
    }
    expect(result.map).toMatchObject({ sources: [join(dir, 'src/signup.ts')], sourcesContent: [service] });
    expect(project.transform('src/barrel.ts', { module }).code).not.toContain('Sender');
  });

  test('a result names what it depends on, and follows changes there', () => {
    const dir = writeProject(files, { compilerOptions: small, typescript });
    const project = open(dir);
    const code = (options?) => project.transform('src/signup.ts', options).code;
    const dependencies = project.transform('src/signup.ts').dependencies();
    const expected = ['src/barrel.ts', 'src/alias.ts', 'src/types.ts', 'package.json', 'tsconfig.json'];
    expect(dependencies).toEqual(expect.arrayContaining(expected.map((file) => join(dir, file))));
    expect(dependencies).not.toContain(join(dir, 'src/unrelated.ts'));

    writeFiles(dir, { 'src/alias.ts': files['alias.ts'].replaceAll('Mailer', 'Pager') });
    project.changed('src/alias.ts');
    expect(code()).toContain('app/types#Pager');
    project.changed('src/alias.ts', 'export type Sender = () => void;');
    expect(code()).toContain('app/alias#Sender');
    project.changed('src/alias.ts');
    expect(code()).toContain('app/types#Pager');
    expect(code({ text: service.replace('Signup', 'Renamed') })).toContain('app/signup#Renamed');

    rmSync(join(dir, 'src/alias.ts'));
    project.changed('src/alias.ts');
    expect(code()).toContain('"kind":"unreadable"');
  });

  test('misuses and syntax errors are diagnostics', () => {
    const wrong = `import { Service } from 'tenon-di';\n  @Service() abstract class A {}`;
    const project = open(
      writeProject({ 'wrong.ts': wrong, 'broken.ts': 'let = ;' }, { compilerOptions: small, typescript }),
    );
    const [diagnostic] = project.transform('src/wrong.ts').diagnostics;
    expect(diagnostic).toMatchObject({ code: 94001, line: 2, column: 3, isError: true });
    expect(diagnostic.format()).toMatch(/src\/wrong\.ts\(2,3\): error TS94001: A is abstract/);
    expect(diagnostic.format(true)).toContain('abstract class A');
    expect(project.transform('src/broken.ts').diagnostics[0].code).toBe(1109);
    expect(() => project.transform('src/missing.ts')).toThrow(/There is no file/);
  });

  test('a solution, an inherited include, and a file that no tsconfig lists', () => {
    const plugins = [{ transform: 'tenon-di/transformer', include: ['src/domain', '!**/money.ts'] }];
    const dir = fixtureFolder(
      {
        'package.json': { name: 'app', type: 'module' },
        'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
        'config/base.json': { compilerOptions: { plugins } },
        'tsconfig.app.json': {
          extends: './config/base',
          compilerOptions: {
            ...small,
            module: 'nodenext',
            composite: true,
            rootDir: 'src',
            paths: { '@/*': ['./src/*'] },
          },
          include: ['src'],
        },
        'src/domain/pricing.ts': 'export class Pricing {}',
        'src/domain/money.ts': 'export class Money {}',
        'test/fake.ts': `import { Pricing } from '@/domain/pricing.js'; export class Fake implements Pricing {}`,
      },
      typescript,
    );
    const project = open(dir);
    expect(project.transform('src/domain/pricing.ts').code).toContain(
      'tenon/2 included src/domain/pricing.ts:1 Pricing',
    );
    expect(project.transform('src/domain/money.ts').code).toContain('tenon/2 plain');
    expect(project.transform('test/fake.ts').code).toContain(
      `'app/~/test/fake#Fake', '{"provides":["app/domain/pricing#Pricing"]`,
    );
  });

  test('no tsconfig and no package.json', () => {
    const reader = `import type { StringDecoder } from 'node:string_decoder'; export class Reader { constructor(d: StringDecoder) {} }`;
    const project = open(fixtureFolder({ ...files, 'reader.ts': reader }, typescript), { include: 'reader.ts' });
    expect(project.transform('signup.ts').code).toContain('_/types#Mailer');
    expect(project.transform('reader.ts').code).toMatch(/included.*string_decoder#StringDecoder/);
  });
}
