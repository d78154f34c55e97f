import type ts from 'typescript';

/** Values of compiler options. They are the same in TypeScript 5.9, 6 and 7. */
export const ModuleKind = { CommonJS: 1, ES2015: 5, ESNext: 99, Node16: 100, NodeNext: 199, Preserve: 200 } as const;
export const Target = { ES2015: 2, ES2022: 9, ESNext: 99 } as const;
export const BUNDLER_RESOLUTION = 100;
export const FORCED_MODULES = 3;

export const isNodeModule = (module = 0): boolean => module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext;

/** For turning JavaScript into CommonJS and changing nothing else: every import stays, and so does JSX. */
export const TO_COMMONJS = {
  fileName: 'module.jsx',
  compilerOptions: {
    module: ModuleKind.CommonJS,
    target: Target.ESNext,
    jsx: 1,
    allowJs: true,
    esModuleInterop: true,
    sourceMap: true,
  } satisfies ts.CompilerOptions,
};
