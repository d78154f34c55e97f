import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Kernel } from 'tenon-di/kernel';
import { failure } from '../support/application.js';
import { fixtureFolder } from '../support/compile.js';

const NODE_MODULE = 'node.js';

/** One installation for a whole test file. Each project is a folder in it. */
export const sharedFolder = fixtureFolder({
  'package.json': { name: 'app', type: 'module' },
  [NODE_MODULE]: `
    export class Node {
      calls = [];
      constructor(...args) { this.args = args; }
      add(...args) { this.calls.push(['add', args]); }
      set(...args) { this.calls.push(['set', args]); }
      make(...args) { return new Node('made', ...args); }
      static create(...args) { return new Node('created', ...args); }
    }
    export const makeNode = (...args) => new Node('function', ...args);`,
});

export const { Node } = await import(pathToFileURL(join(sharedFolder, NODE_MODULE)).href);

let count = 0;

/** A folder with these files, whose kernel reads `services.yaml`. A lone text is that file. */
export function project(content: string | Record<string, string | Uint8Array>, common = {}) {
  const root = join(sharedFolder, `project-${count++}`);
  const files = typeof content === 'string' ? { 'services.yaml': content } : content;
  mkdirSync(root);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const warnings = [];
  const config = 'services.yaml' in files ? 'services.yaml' : undefined;
  const kernel = (options = {}) =>
    new Kernel({
      root,
      config,
      classes: { Node },
      env: {},
      environment: 'test',
      onWarning: (it) => warnings.push(it),
      ...common,
      ...options,
    });
  /** `file:line code`, with the file's path from the project. */
  const brief = ({ code, location }) =>
    `${location ? `${relative(root, resolve(location.file))}:${location.line} ` : ''}${code}`;
  return {
    root,
    kernel,
    warnings,
    brief,
    async start(way = 'boot', options = {}) {
      if (way === 'boot') return kernel(options).boot();
      const file = join(root, `container-${count++}.js`);
      await kernel(options).dump(file);
      return (await import(pathToFileURL(file).href)).createContainer({ env: kernel(options).options.env });
    },
    /** Each problem of a boot, as `file:line code message`. */
    async problems(options = {}) {
      const error = await failure(() => kernel(options).boot());
      if (!error.problems) throw error;
      return error.problems.map((problem) => `${brief(problem)} ${problem.message}`);
    },
  };
}
