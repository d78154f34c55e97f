// `main` leaves the root service in `root`. It imports only that class, unless the subject needs them `all` listed.
import { each, keyOf } from '../support/graph.js';

const PLAIN = { id: 'plain' };
const TENON = {
  id: 'tenon',
  compiler: 'tenon',
  typed: true,
  head: "import { Service } from 'tenon-di';",
  decorator: '@Service()',
};
const decorated = (id, from, name) => ({
  id,
  compiler: 'decorators',
  typed: true,
  head: `import { ${name} } from '${from}';`,
  decorator: `@${name}()`,
});
const INVERSIFY = decorated('inversify', 'inversify', 'injectable');

export const KERNEL = `import { Kernel } from 'tenon-di/kernel';
const kernel = new Kernel({ root: import.meta.url, scan: './services' });`;

const construct = ({ name, needs }) => `new ${name}(${needs.map(keyOf).join(', ')})`;

export const subjects = [
  {
    name: 'hand-wired',
    sources: PLAIN,
    all: true,
    main: (services) =>
      `${each(services, (service) => `const ${keyOf(service)} = ${construct(service)};`)}\nconst root = service0;`,
  },
  {
    name: 'Tenon, dump',
    sources: TENON,
    target: 1.25,
    main: () =>
      `import { createContainer } from './container.js';\nconst root = (await createContainer()).get(Service0);`,
  },
  {
    name: 'Tenon, scan',
    sources: TENON,
    target: 2,
    main: () => `${KERNEL}\nconst root = (await kernel.boot()).get(Service0);`,
  },
  {
    name: 'Tenon, cacheDir',
    sources: TENON,
    main: () => `${KERNEL}\nconst root = (await kernel.with({ cacheDir: '../cache' }).boot()).get(Service0);`,
  },
  {
    name: 'InferDI',
    mode: 'strict off',
    sources: PLAIN,
    all: true,
    main: (services) => `import { Container } from '@inferdi/inferdi';
const container = new Container({ strict: false });
${each(services, (service) => `container.registerClass('${keyOf(service)}', ${service.name}, ${JSON.stringify(service.needs.map(keyOf))});`)}
const root = container.get('service0');`,
  },
  {
    name: 'Awilix',
    mode: 'classic',
    sources: PLAIN,
    all: true,
    main: (services) => `import { asClass, createContainer } from 'awilix';
const container = createContainer({ injectionMode: 'CLASSIC' });
const options = { lifetime: 'SINGLETON' };
container.register({ ${each(services, (service) => `${keyOf(service)}: asClass(${service.name}, options),`)} });
const root = container.resolve('service0');`,
  },
  {
    name: 'tsyringe',
    sources: decorated('tsyringe', 'tsyringe', 'singleton'),
    first: "import 'reflect-metadata';",
    main: () => `import { container } from 'tsyringe';\nconst root = container.resolve(Service0);`,
  },
  ...[true, false].map((jitless) => ({
    name: 'InversifyJS',
    mode: jitless ? 'jitless' : 'jit',
    sources: INVERSIFY,
    main: () => `import { Container } from 'inversify';
const root = new Container({ autobind: true, defaultScope: 'Singleton', jitless: ${jitless} }).get(Service0);`,
  })),
  {
    name: 'NestJS',
    mode: 'no HTTP, no logger',
    sources: decorated('nest', '@nestjs/common', 'Injectable'),
    all: true,
    main: (services) => `import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
class AppModule {}
Module({ providers: [${services.map(({ name }) => name).join(', ')}] })(AppModule);
const root = (await NestFactory.createApplicationContext(AppModule, { logger: false })).get(Service0);`,
  },
];
