import type { ModuleFormat } from '../../../transformer/hosts/project/index.js';

export const TRANSFORMER = 'tenon-di/transformer';

export function tsconfig(hasNodeTypes: boolean): string {
  const globals = hasNodeTypes
    ? `"lib": ["es2023", "esnext.disposable"],
    "types": ["node"],`
    : `// "dom" declares console. With @types/node installed, drop it and list "node" under "types".
    "lib": ["es2023", "esnext.disposable", "dom"],
    "types": [],`;
  return `{
  "compilerOptions": {
    "module": "nodenext",
    "target": "es2022",
    ${globals}
    "strict": true,
    "skipLibCheck": true,
    "sourceMap": true,
    "rootDir": "src",
    "outDir": "dist",
    "plugins": [{ "transform": "${TRANSFORMER}" }]
  },
  "include": ["src"]
}
`;
}

export const GREETER = `import { Service } from 'tenon-di';

@Service()
export class Greeter {
  greet(name: string): string {
    return \`Hello, \${name}!\`;
  }
}
`;

export function app(
  format: ModuleFormat,
  { scan, exclude }: { scan: string; exclude?: string },
  hasUrl: boolean,
): string {
  const url = hasUrl ? 'import.meta.url' : '(import.meta as { url: string }).url';
  const patterns = `scan: '${scan}'${exclude === undefined ? '' : `, exclude: ['${exclude}']`}`;
  return `import { Kernel } from 'tenon-di/kernel';
${format === 'esm' ? '' : '\ndeclare const __filename: string;\n'}
export default new Kernel({ root: ${format === 'esm' ? url : '__filename'}, ${patterns} });
`;
}

/** `isModern`: the project is known to allow top-level `await` and to lower `using`. */
export function main(isModern: boolean, kernelName: string): string {
  const imports = `import kernel from './${kernelName}.js';
import { Greeter } from './services/greeter.js';
`;
  return isModern
    ? `${imports}
await using container = await kernel.boot();
console.log(container.get(Greeter).greet('world'));
`
    : `${imports}
async function main(): Promise<void> {
  const container = await kernel.boot();
  console.log(container.get(Greeter).greet('world'));
  await container.dispose();
}

void main();
`;
}
