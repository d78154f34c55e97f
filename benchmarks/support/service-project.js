import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Each service imports the one before it, so every file depends on all earlier ones. */
export const needsOf = (index) =>
  [...new Set([index - 1, index >> 1, index >> 3])].filter((other) => other >= 0 && other < index);

export const pathOf = (index) => `group${index % 20}/service${index}`;

/** A service with an interface, three dependencies, a parameter and a few ordinary methods. */
export function serviceFile(index) {
  const needed = needsOf(index);
  return `import { Service, type Param } from 'tenon-di';
${needed.map((other) => `import type { Port${other} } from '../${pathOf(other)}.js';`).join('\n')}

export interface Item${index} {
  readonly id: string;
  readonly amount: number;
}

export interface Port${index} {
  find(id: string): Promise<Item${index} | undefined>;
  total(): number;
}

@Service()
export class Service${index} implements Port${index} {
  private readonly items = new Map<string, Item${index}>();

  constructor(
${needed.map((other) => `    private readonly port${other}: Port${other},`).join('\n')}
    private readonly limit: Param<'limit', number>,
  ) {}

  async find(id: string): Promise<Item${index} | undefined> {
    const known = this.items.get(id);
    if (known) return known;
    const found = await Promise.all([${needed.map((other) => `this.port${other}.find(id)`).join(', ')}]);
    const item = { id, amount: found.filter((each) => each !== undefined).length };
    if (this.items.size < this.limit) this.items.set(id, item);
    return item;
  }

  total(): number {
    return [...this.items.values()].reduce((sum, { amount }) => sum + amount, 0);
  }
}
`;
}

/** Writes a project of `count` service files, with `links` as its node_modules. */
export function writeProject(dir, count, links, { fileOf = serviceFile, more = {} } = {}) {
  const write = (path, text) => {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  };
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    lib: ['esnext'],
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    rootDir: 'src',
    outDir: 'dist',
    plugins: [{ transform: 'tenon-di/transformer' }],
  };
  write('package.json', JSON.stringify({ name: 'app', type: 'module' }));
  write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }));
  for (let index = 0; index < count; index++) write(`src/${pathOf(index)}.ts`, fileOf(index));
  for (const [path, text] of Object.entries(more)) write(path, text);
  mkdirSync(join(dir, 'node_modules'));
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(dir, 'node_modules', name), 'junction');
}
