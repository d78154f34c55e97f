import { expect, test } from 'vitest';
import { browserTest, openPage } from '../support/browser.js';
import { compilers } from './compilers.js';
import { bundlerConfig, frameworkProject, freePort, KERNEL, PATIENTLY, succeeded, tool } from './frameworks/support.js';

const VITE = tool('vite/bin/vite.js');

const MENU = `import { Service } from 'tenon-di';
  export interface Dish { name: string }
  @Service() export class Soup implements Dish { name = 'soup'; }
  @Service() export class Menu { constructor(readonly dishes: Dish[]) {} }`;

const APP = `import { useState } from 'react';
  import { Menu } from './services/menu';
  import { useService } from './use-service';
  export function App() {
    const [clicks, setClicks] = useState(0);
    const names = useService(Menu).dishes.map((dish) => dish.name);
    return <button onClick={() => setClicks(clicks + 1)}>{clicks} times {names.join(' and ')}</button>;
  }`;

const files = {
  'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
  'tsconfig.app.json': bundlerConfig({ allowImportingTsExtensions: true, verbatimModuleSyntax: true }),
  'vite.config.js': `import react from '@vitejs/plugin-react';
    import tenon from 'tenon-di/plugin';
    export default { plugins: [tenon.vite({ dump: 'src/container.js' }), react()] };`,
  'index.html': `<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/src/main.tsx"></script>`,
  'src/app.ts': KERNEL,
  'src/services/menu.ts': MENU,
  'src/use-service.ts': `import { createContext, useContext } from 'react';
    import type { Container, Key } from 'tenon-di';
    export const Services = createContext<Container>(null!);
    export const useService = <T>(key: Key<T>): T => useContext(Services).get(key);`,
  'src/page.tsx': APP,
  'src/main.tsx': `import { createRoot } from 'react-dom/client';
    import { createContainer } from './container.js';
    import { App } from './page';
    import { Services } from './use-service';
    const container = await createContainer({ env: import.meta.env });
    createRoot(document.getElementById('root')!).render(<Services value={container}><App /></Services>);`,
};

const cake = (parameters = '') => ({
  'src/services/sweet/cake.ts': `import { Service } from 'tenon-di'; import type { Dish } from '../menu';
    export interface Oven { heat: number }
    @Service() export class Cake implements Dish { name = 'cake'; constructor(${parameters}) {} }`,
});

async function serve(app, command: string) {
  const port = await freePort();
  return app.serve(port, process.execPath, VITE, command, '--host', '127.0.0.1', '--port', String(port));
}

async function open(app, command: string) {
  const { url } = await serve(app, command);
  const { page, errors } = await openPage(url);
  const textOf = (selector) => page.locator(selector).allTextContents();
  return {
    page,
    errors,
    shows: (text) => expect.poll(() => textOf('#root button'), PATIENTLY).toEqual([text]),
    overlay: () => expect.poll(async () => (await textOf('vite-error-overlay .message-body')).join(), PATIENTLY),
  };
}

browserTest(
  'a React page follows its services while the dev server runs, and shows a fault in the overlay',
  async () => {
    const app = await frameworkProject(files, compilers['7']);
    const { page, errors, shows, overlay } = await open(app, 'dev');
    await shows('0 times soup');
    await page.click('button');
    app.write({ 'src/page.tsx': APP.replace('{clicks} times', '{clicks} x') });
    await shows('1 x soup');

    app.write(cake());
    await shows('0 x soup and cake');
    app.write({
      'src/services/menu.ts': MENU.replace('constructor(', 'constructor(readonly starter: Soup, ').replace(
        "'soup'",
        "'broth'",
      ),
    });
    await shows('0 x broth and cake');
    expect(errors).toEqual([]);

    app.write(cake('oven: Oven'));
    await overlay().toMatch(/cake\.ts:3 +service-not-found[^]*Oven/);
    await page.reload();
    await overlay().toContain('service-not-found');
    app.write(cake());
    await overlay().toBe('');
    await shows('0 x broth and cake');
  },
);

test('a build beside the dev server gets its own environment, and so does the server', async () => {
  const app = await frameworkProject(files, compilers['7']);
  const { get } = await serve(app, 'dev');
  expect(await get('/src/container.js')).toContain('"kernel.environment", "development"');
  succeeded(app.run(process.execPath, VITE, 'build'));
  expect(await get('/src/container.js')).toContain('"kernel.environment", "development"');
  expect(app.read('src/container.js')).toContain('"kernel.environment", "production"');
});

browserTest('its build is wired for production, with no dump to start from', async () => {
  const app = await frameworkProject({ ...files, ...cake() });
  succeeded(app.run(process.execPath, VITE, 'build'));
  expect(app.read('src/container.js')).toContain('"kernel.environment", "production"');
  const { errors, shows } = await open(app, 'preview');
  await shows('0 times soup and cake');
  expect(errors).toEqual([]);
});
