import { defineBundle } from 'tenon-di/kernel';
import { expect, it } from 'vitest';
import { project } from '../config/support.js';
import { failure } from '../support/application.js';
import { casesOf, observe, schemaOf } from './support.js';

async function run(example) {
  const seen = { trace: [], layers: {}, config: {}, probes: {} };
  const probe = (builder, { name, probe: ids }) => ids && (seen.probes[name] = ids.filter((id) => builder.has(id)));
  const addPasses = (builder, passes = []) => {
    for (const { probe: ids, ...pass } of passes) {
      const process = (view) => (seen.trace.push(`pass:${pass.name}`), probe(view, { ...pass, probe: ids }));
      builder.addPass({ ...pass, process });
    }
  };
  const bundleFiles = example.bundles.filter(({ load }) => load).map(({ name, load }) => [`${name}/load.yaml`, load]);
  const app = project({ ...example.files, ...Object.fromEntries(bundleFiles) });
  const bundles = example.bundles.map((bundle) => {
    const { name } = bundle;
    return defineBundle({
      name,
      root: `${app.root}/${name}`,
      schema: bundle.schema && schemaOf(bundle.schema),
      build(builder) {
        seen.trace.push(`build:${name}`);
        addPasses(builder, bundle.passes);
      },
      prepend(builder) {
        seen.trace.push(`prepend:${name}`);
        for (const [target, config] of bundle.prepend ?? []) builder.prependConfig(target, config);
      },
      async load(builder, config) {
        seen.trace.push(`load:${name}`);
        if (bundle.schema) [seen.layers[name], seen.config[name]] = [builder.configLayers(name), config];
        probe(builder, bundle);
        if (bundle.load) await builder.import('./load.yaml');
      },
    });
  });
  const container = await app.start('boot', {
    bundles,
    environment: example.environment ?? 'prod',
    defaults: { public: false },
    configure: (builder) => addPasses(builder, example.passes),
  });
  return { ...seen, ...observe(container, example) };
}

for (const example of casesOf('order')) {
  it(example.name, async () => {
    if (!example.error)
      return expect(await run(example)).toEqual({ layers: {}, config: {}, probes: {}, ...example.expect });
    const { problems } = await failure(() => run(example));
    expect(problems).toMatchObject([{ code: example.error, ...(example.path && { path: example.path }) }]);
  });
}
