// A service is { name, lifetime, needs }, where `needs` are services. Lists of them have dependencies first.

export const range = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** The name of a service's variable, constructor parameter and string key. */
export const keyOf = ({ name }) => name[0].toLowerCase() + name.slice(1);

export const each = (services, line) => services.map(line).join('\n');

export function plainClass({ name, needs }) {
  const keys = needs.map(keyOf);
  return `class ${name} { constructor(${keys.join(', ')}) { ${keys.map((key) => `this.${key} = ${key};`).join(' ')} } }`;
}

export function typedClass({ name, needs }, typeOf = (need) => need.name) {
  return `class ${name} { constructor(${needs.map((need) => `readonly ${keyOf(need)}: ${typeOf(need)}`).join(', ')}) {} }`;
}

/** Singletons in a tree, three to a parent, that all share one more. The last is the root, which reaches every one. */
export function application(size) {
  const shared = { name: 'Settings', needs: [] };
  const tree = range(size - 1, (index) => ({ name: `Service${index}` }));
  tree.forEach((service, index) => (service.needs = [shared, ...tree.slice(3 * index + 1, 3 * index + 4)]));
  return [shared, ...tree.reverse()];
}

/** Code that fails unless `root` reaches exactly that many instances. */
export const countCheck = (size) => `const reached = new Set([root]);
for (const instance of reached) for (const need of Object.values(instance)) reached.add(need);
if (reached.size !== ${size} || reached.has(undefined)) throw new Error('Wrong graph: ' + reached.size);`;

/** Modules for the services, `perFile` in each. `imports` writes the lines that import some of them from a folder. */
export function modulesOf(services, perFile) {
  const files = new Map(services.map((service, index) => [service, `part${Math.floor(index / perFile)}`]));
  const byFile = (list) => {
    const groups = new Map();
    for (const service of new Set(list)) {
      if (!groups.has(files.get(service))) groups.set(files.get(service), []);
      groups.get(files.get(service)).push(service);
    }
    return [...groups];
  };
  const imports = (list, folder) =>
    each(
      byFile(list),
      ([file, group]) => `import { ${group.map(({ name }) => name).join(', ')} } from '${folder}/${file}.js';`,
    );
  return {
    imports,
    /** `typed` sources import what their constructors name. */
    write: (folder, { head = '', decorator = '', typed }) =>
      Object.fromEntries(
        byFile(services).map(([file, group]) => {
          const foreign = group.flatMap(({ needs }) => needs).filter((need) => files.get(need) !== file);
          const classes = each(group, (service) => `${decorator} export ${(typed ? typedClass : plainClass)(service)}`);
          return [
            `${folder}/${file}.${typed ? 'ts' : 'js'}`,
            [head, typed ? imports(foreign, '.') : '', classes].join('\n'),
          ];
        }),
      ),
  };
}
