// An `import` of these modules runs all their lazy getters, which loads streams and much else that a boot never uses.
export const { existsSync, readdirSync, readFileSync, realpathSync, statSync } = process.getBuiltinModule('node:fs');
export const { createRequire, isBuiltin } = process.getBuiltinModule('node:module');
export const { isDeepStrictEqual } = process.getBuiltinModule('node:util');
