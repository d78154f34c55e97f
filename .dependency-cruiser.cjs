// Data moves one way. Each folder of src/ lists the folders that it may import, besides base/.
const mayImport = {
  base: [],
  annotations: [],
  runtime: [],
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
        { path: '^(src|transformer)/', pathNot: `^src/(${['base', folder, ...others].join('|')})/` },
      ),
    ),
    rule(
      'public-api-only',
      { path: '^src/(integrations|testing)/' },
      {
        path: '^(src|transformer)/',
        pathNot: ['^src/$1/', '^src/((kernel|config)/)?index\\.ts$'],
      },
    ),
    rule(
      'transformer-shares-only-the-record-format',
      { path: '^transformer/' },
      {
        path: '^src/',
        pathNot: '^src/(annotations/record-format|base/(record-property|record-stamp|dump-header|code-revision))\\.ts$',
      },
    ),
    rule(
      'entry-and-runtime-are-light',
      { path: '^src/(index\\.ts|base/|annotations/|runtime/)', pathNot: '^src/runtime/node(-files)?\\.ts$' },
      { pathNot: '^src/(base|annotations|runtime)/' },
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
