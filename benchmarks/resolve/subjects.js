// Each subject is generated as the code that its users would write, so no adapter stands in the timed path.
//   setUp     declares the classes and the container
//   key       a service's key; get(key) fetches it
//   scope     the statements of one scope, which leave the last service in `result`
import { each, keyOf, plainClass, typedClass } from '../support/graph.js';
import { scenarios, services, servicesOf } from './scenarios.js';

const classes = services.filter(({ isList }) => !isList);
const CLASSES = each(classes, plainClass);

const byClass = ({ name }) => name;
const byName = (service) => `'${keyOf(service)}'`;
const byClassOrName = (service) => (service.isList ? byName(service) : byClass(service));
const list = (items, write) => `[${items.map(write).join(', ')}]`;
const make = ({ name, needs, isList }, write) =>
  isList ? list(needs, write) : `new ${name}(${needs.map(write).join(', ')})`;
const parameters = ({ needs }) => needs.map(keyOf).join(', ');
const scopeOf = (open, get, close) => (roots) =>
  `const scope = ${open};\n${each(roots, (root) => `result = ${get(root)};`)}\n${close}`;

const tenon = {
  name: 'Tenon',
  files: {
    'src/services.ts': `import { Service, Tag, type Locator, type Tagged } from 'tenon-di';
${each(classes, (service) => {
  const tag = service.tag ? `@Tag('${service.tag}', { key: ${byName(service)} })` : '';
  const typeOf = (need) => (need.isList ? `Tagged<'${need.needs[0].tag}', object>` : need.name);
  return `@Service({ lifetime: '${service.lifetime}' }) ${tag} export ${typedClass(service, typeOf)}`;
})}
@Service() export class Router { constructor(readonly handlers: Locator<'handlers', object>) {} }`,
  },
  setUp: `import { Kernel } from 'tenon-di/kernel';
import { Router, ${classes.map(byClass).join(', ')} } from './dist/services.js';
const container = await new Kernel({ root: import.meta.url, scan: './dist' }).boot();
const { handlers } = container.get(Router);`,
  key: byClass,
  get: (key) => `container.get(${key})`,
  locator: { key: byName, get: (key) => `handlers.get(${key})` },
  scope: scopeOf('container.createScope()', ({ name }) => `scope.get(${name})`, 'scope[Symbol.dispose]();'),
};

const SINGLETONS = each(
  classes.filter(({ lifetime }) => lifetime === 'singleton'),
  (service) => `const ${keyOf(service)} = ${make(service, keyOf)};`,
);

const inline = (service) => (service.lifetime === 'transient' ? make(service, inline) : keyOf(service));

const direct = {
  name: 'direct new',
  setUp: `${CLASSES}\n${SINGLETONS}`,
  key: inline,
  get: (instance) => instance,
  locator: { key: (service) => `() => ${inline(service)}`, get: (factory) => `${factory}()` },
  scope: (roots) => each(roots, (root) => `const ${keyOf(root)} = (result = ${make(root, inline)});`),
};

/** The factories call each other directly and singletons are constants: only the first look-up goes through the Map. */
function factoryOf(service) {
  const use = (need) =>
    need.lifetime === 'singleton' ? keyOf(need) : `make${need.name}(${need.lifetime === 'scoped' ? 'scope' : ''})`;
  if (service.lifetime === 'singleton') return `() => ${keyOf(service)}`;
  if (service.lifetime === 'transient') return `() => ${make(service, use)}`;
  return `(scope) => (scope.${keyOf(service)} ??= ${make(service, use)})`;
}

const slots = classes.filter(({ lifetime }) => lifetime === 'scoped').map((service) => `${keyOf(service)}: undefined`);
const handlers = classes.filter(({ tag }) => tag === 'handlers');

const baseline = {
  name: 'factories in a Map',
  setUp: `${CLASSES}\n${SINGLETONS}
${each(services, (service) => `const make${service.name} = ${factoryOf(service)};`)}
const factories = new Map(${list(classes, ({ name }) => `[${name}, make${name}]`)});
const handlers = new Map(${list(handlers, (service) => `[${byName(service)}, make${service.name}]`)});`,
  key: byClass,
  get: (key) => `factories.get(${key})()`,
  locator: { key: byName, get: (key) => `handlers.get(${key})()` },
  scope: scopeOf(
    `{ open: true, ${slots.join(', ')} }`,
    ({ name }) => `factories.get(${name})(scope)`,
    'scope.open = false;',
  ),
};

const inferdi = (mode) => ({
  name: 'InferDI',
  mode: `strict off, ${mode}`,
  setUp: `import { Container } from '@inferdi/inferdi';\n${CLASSES}
const container = new Container({ strict: false });
${each(services, (service) =>
  mode === 'classes' && !service.isList
    ? `container.registerClass(${byName(service)}, ${service.name}, ${list(service.needs, byName)}, '${service.lifetime}');`
    : `container.registerFactory(${byName(service)}, (c) => ${make(service, (need) => `c.get(${byName(need)})`)}, '${service.lifetime}');`,
)}`,
  key: byName,
  get: (key) => `container.get(${key})`,
  scope: scopeOf('container.createScope()', (root) => `scope.get(${byName(root)})`, 'scope[Symbol.dispose]();'),
});

/** A tagged service is bound under its collection's key, for `multiInject` and `injectAll`. */
const memberKey = (service) => (service.tag === 'plugins' ? `'${service.tag}'` : service.name);

function inversifyBinding(service, mode) {
  const { name, needs, lifetime } = service;
  const scope = { singleton: 'inSingletonScope', transient: 'inTransientScope', scoped: 'inRequestScope' }[lifetime];
  if (mode === 'factories') {
    const keys = list(needs, (need) =>
      need.isList ? `{ serviceIdentifier: ${byName(need)}, isMultiple: true }` : need.name,
    );
    return `container.bind(${memberKey(service)}).toResolvedValue((${parameters(service)}) => ${make(service, keyOf)}, ${keys}).${scope}();`;
  }
  return `${each(needs, (need, index) => `${need.isList ? 'multiInject' : 'inject'}(${byClassOrName(need)})(${name}, undefined, ${index});`)}
injectable()(${name});
container.bind(${memberKey(service)}).to(${name}).${scope}();`;
}

const inversify = (mode, jitless) => ({
  name: 'InversifyJS',
  mode: `${jitless ? 'jitless' : 'jit'}, ${mode}`,
  setUp: `import { Container, inject, injectable, multiInject } from 'inversify';\n${CLASSES}
const container = new Container({ jitless: ${jitless} });
${each(classes, (service) => inversifyBinding(service, mode))}`,
  key: byClass,
  get: (key) => `container.get(${key})`,
  // Its request scope lasts for one call, which is far cheaper than a child container.
  scope: (roots) => `result = container.get(${roots.at(-1).name});`,
});

function awilixResolver(service, mode) {
  if (mode === 'proxy') return `asFunction((cradle) => ${make(service, (need) => `cradle.${keyOf(need)}`)})`;
  return service.isList
    ? `asFunction((${parameters(service)}) => ${make(service, keyOf)})`
    : `asClass(${service.name})`;
}

const awilix = (mode) => ({
  name: 'Awilix',
  mode,
  setUp: `import { asClass, asFunction, createContainer } from 'awilix';\n${CLASSES}
const container = createContainer({ injectionMode: '${mode.toUpperCase()}' });
${each(services, (service) => `container.register(${byName(service)}, ${awilixResolver(service, mode)}.${service.lifetime}());`)}`,
  key: byName,
  get: (key) => `container.resolve(${key})`,
  scope: scopeOf('container.createScope()', (root) => `scope.resolve(${byName(root)})`, 'await scope.dispose();'),
});

function tsyringeRegistration(service, mode) {
  const { name, needs, lifetime } = service;
  if (mode === 'factories') {
    const factory = `(c) => ${make(service, (need) => `c.${need.isList ? 'resolveAll' : 'resolve'}(${byClassOrName(need)})`)}`;
    const cache = { singleton: 'instanceCachingFactory', transient: '', scoped: 'instancePerContainerCachingFactory' }[
      lifetime
    ];
    return `container.register(${memberKey(service)}, { useFactory: ${cache}(${factory}) });`;
  }
  const lifecycle = { singleton: 'Singleton', transient: 'Transient', scoped: 'ContainerScoped' }[lifetime];
  return `Reflect.defineMetadata('design:paramtypes', ${list(needs, (need) => (need.isList ? 'Array' : need.name))}, ${name});
${each(needs, (need, index) => (need.isList ? `injectAll(${byName(need)})(${name}, undefined, ${index});` : ''))}
injectable()(${name});
container.register(${memberKey(service)}, { useClass: ${name} }, { lifecycle: Lifecycle.${lifecycle} });`;
}

const tsyringe = (mode) => ({
  name: 'tsyringe',
  mode,
  setUp: `import 'reflect-metadata';
import { container, injectable, injectAll, instanceCachingFactory, instancePerContainerCachingFactory, Lifecycle } from 'tsyringe';
${CLASSES}\n${each(classes, (service) => tsyringeRegistration(service, mode))}`,
  key: byClass,
  get: (key) => `container.resolve(${key})`,
  scope: scopeOf('container.createChildContainer()', ({ name }) => `scope.resolve(${name})`, 'await scope.dispose();'),
});

const provide = (service) =>
  `.provide${service.isList ? 'Factory' : 'Class'}(${byName(service)}, ${service.name}, Scope.${service.lifetime === 'transient' ? 'Transient' : 'Singleton'})`;

/** A look-up walks a chain of providers, so each scenario gets an injector that has only what it needs. */
const typedInject = {
  name: 'typed-inject',
  setUp: `import { createInjector, Scope } from 'typed-inject';\n${CLASSES}
${each(
  services.filter(({ isList }) => isList),
  (service) => `const ${service.name} = (${parameters(service)}) => ${make(service, keyOf)};`,
)}
${each(services, ({ name, needs }) => `${name}.inject = ${list(needs, byName)};`)}
${each(
  scenarios,
  ({ id, roots }) =>
    `const ${id}Injector = createInjector()${each(
      servicesOf(roots).filter(({ lifetime }) => lifetime !== 'scoped'),
      provide,
    )};`,
)}`,
  key: byName,
  get: (key, id) => `${id}Injector.resolve(${key})`,
  scope: (roots, id) => `const child = ${id}Injector.createChildInjector();
${scopeOf(`child${each(roots, provide)}`, (root) => `scope.resolve(${byName(root)})`, 'await child.dispose();')(roots)}`,
};

const peers = [
  ...['classes', 'factories'].flatMap((mode) => [
    inferdi(mode),
    inversify(mode, false),
    inversify(mode, true),
    tsyringe(mode),
  ]),
  awilix('classic'),
  awilix('proxy'),
  typedInject,
];

export const subjects = [tenon, direct, baseline, ...peers];
export const names = { tenon: tenon.name, baseline: baseline.name, peers: peers.map(({ name }) => name) };
