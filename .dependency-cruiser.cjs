// Data moves one way. Each folder of src/ lists the folders that it may import, besides base/ and types/.
const mayImport = {
  annotations: [],
  definition: ['annotations'],
  discovery: ['annotations', 'definition'],
  // Variables in bundle config are parsed while building, by the code that parses them at boot.
  config: ['annotations', 'definition', 'discovery', 'runtime'],
  compiler: ['annotations', 'definition', 'discovery'],
  codegen: ['annotations', 'definition', 'compiler'],
  kernel: ['annotations', 'definition', 'discovery', 'config', 'compiler', 'codegen', 'runtime'],
};

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...Object.entries(mayImport).map(([folder, others]) =>
      rule(
        `${folder}-direction`,
        { path: `^src/${folder}/` },
        { path: '^(src|transformer)/', pathNot: `^src/(${['base', 'types', folder, ...others].join('|')})/` },
      ),
    ),
    rule('base-stands-alone', { path: '^src/base/' }, { path: '^(src|transformer)/', pathNot: '^src/base/' }),
    rule('types-stand-alone', { path: '^src/types/' }, { pathNot: '^src/types/' }),
    rule(
      'runtime-direction',
      { path: '^src/runtime/' },
      { path: '^(src|transformer)/', pathNot: '^src/(base|runtime)/' },
    ),
    // Besides the public API they may use the one rule of matching, and read a record for it.
    rule(
      'public-api-only',
      { path: '^src/(integrations|testing)/' },
      {
        path: '^(src|transformer)/',
        pathNot: [
          '^src/$1/',
          '^src/((kernel|config)/)?index\\.ts$',
          '^src/(types/|(annotations/class-record|definition/references|base/(record-property|module-paths|own-bundles|booting))\\.ts$)',
        ],
      },
    ),
    rule(
      'transformer-shares-only-types-formats-and-paths',
      { path: '^transformer/' },
      {
        path: '^src/',
        pathNot:
          '^src/(types/|(annotations/(record-format|marker-kinds)|base/(module-paths|plain-data|record-property|record-stamp|dump-header|code-revision))\\.ts$)',
      },
    ),
    rule(
      'entry-and-runtime-are-light',
      { path: '^src/(index\\.ts|base/|annotations/|runtime/)', pathNot: '^src/runtime/node(-files|-env-files)?\\.ts$' },
      { pathNot: '^src/(base|types|annotations|runtime)/' },
    ),
    rule('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
