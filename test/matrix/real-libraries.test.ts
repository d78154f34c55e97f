import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { samplesOf } from '../docs/samples.js';
import { node, tenon } from '../support/commands.js';
import { defaultCompilerOptions, fixtureFolder } from '../support/compile.js';
import { compilers } from './compilers.js';

const fixture = join(import.meta.dirname, 'libraries');
const installed = join(fixture, 'node_modules');

/** A project with the libraries installed. */
function project(files, typescript) {
  const compilerOptions = {
    ...defaultCompilerOptions,
    experimentalDecorators: true,
    plugins: [{ transform: 'tenon-di/transformer' }],
  };
  const dir = fixtureFolder(
    {
      'app/package.json': { name: 'app', type: 'module' },
      'app/tsconfig.json': { compilerOptions, include: ['src'] },
      ...files,
    },
    typescript,
  );
  symlinkSync(installed, join(dir, 'app/node_modules'), 'junction');
  return join(dir, 'app');
}

const wiring = {
  UsesTypeOrm: {
    posts: 'posts',
    users: 'users',
    finder: 'users',
    all: ['users', 'posts'],
    literals: ['users', 'posts'],
    dates: null,
  },
  UsesDrizzle: { part: 'part', whole: 'whole', remote: 'remote', posts: 'postRows', users: 'userRows' },
  UsesKysely: { audit: 'audit', shop: 'shop', all: ['shop', 'audit'] },
  UsesPrisma: { client: 'client', delegate: 'delegate', models: 'client', posts: 'posts', users: 'users' },
  UsesMongoose: { toys: 'toys', cats: 'cats', all: ['cats', 'toys'] },
  UsesClients: {
    redis: 'redis',
    knex: 'knex',
    log: 'log',
    audit: 'audit',
    loggers: ['log', 'audit'],
    reports: 'reports',
    mails: 'mails',
    queues: ['mails', 'reports'],
  },
  UsesZod: {
    cache: 'cache',
    database: 'database',
    signup: 'signup',
    login: 'login',
    schemas: ['login', 'signup'],
    search: null,
  },
  rows: [1, 0, [{ id: 1, name: 'Ann' }]],
};

beforeAll(() => {
  // Generating types needs no database engine. Naming one keeps Prisma from downloading it.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  execFileSync(process.execPath, [join(installed, 'prisma/build/index.js'), 'generate', '--no-hints'], {
    cwd: fixture,
    env,
  });
});

describe.each(Object.entries(compilers))('TypeScript %s', (_version, typescript) => {
  test.each(['annotated', 'inferred'])('real libraries are wired by their %s types', (style) => {
    const dir = project({}, typescript);
    cpSync(join(fixture, 'src'), join(dir, 'src'), { recursive: true });
    for (const name of style === 'annotated' ? readdirSync(join(dir, 'src')).filter((it) => it.endsWith('.ts')) : []) {
      const file = join(dir, 'src', name);
      writeFileSync(file, readFileSync(file, 'utf8').replace(/ \/\*(: .*) \*\/ \{$/gm, '$1 {'));
    }
    expect(tenon(dir, 'build')).toMatchObject({ status: 0 });
    const { status, output } = node(dir, 'dist/main.js');
    expect(status, output).toBe(0);
    expect(JSON.parse(output)).toEqual(wiring);
  });

  test.each(['annotated', 'inferred'])("the manual's recipes work, %s", (style) => {
    const samples = samplesOf('docs/libraries.md').filter(({ path }) => path);
    const written = (code) => (style === 'annotated' ? code : code.replace(/^( {2}\w+\(.*\)): .* \{$/gm, '$1 {'));
    const dir = project(
      Object.fromEntries(samples.map(({ path, code }) => [`app/${path}`, written(code)])),
      typescript,
    );
    cpSync(join(fixture, 'src/generated'), join(dir, 'src/generated'), { recursive: true });
    expect(tenon(dir, 'build')).toMatchObject({ status: 0 });
    expect(node(dir, 'dist/main.js')).toEqual({ status: 0, output: samples.at(-1).output });
  });
});
