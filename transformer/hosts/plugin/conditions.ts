import type { ResolvedConfig } from 'vite';
import type { Conditions } from '../sources/conditions.js';

// The conditions by which each bundler chooses a target of `imports` in package.json.

/** `environment` is missing before Vite 6. */
export function viteConditions(
  config: ResolvedConfig,
  environment: { config: { resolve: { conditions: readonly string[] } } } | undefined,
  isServer: boolean,
): Conditions {
  const mode = config.isProduction ? 'production' : 'development';
  const withMode = (name: string): string => (name === 'development|production' ? mode : name);
  if (environment) return ['import', ...environment.config.resolve.conditions.map(withMode)];
  const given = (isServer ? config.ssr.resolve?.conditions : undefined) ?? config.resolve.conditions;
  const isPage = (!isServer || config.ssr.target === 'webworker') && !given.includes('node');
  return ['import', 'module', mode, isPage ? 'browser' : 'node', ...given];
}

/** Rolldown's options, as tsdown hands them to a plugin. Rollup has neither. */
export interface RolldownOptions {
  readonly platform?: string;
  readonly resolve?: WithConditions;
}

export const rolldownConditions = ({ platform = 'node', resolve }: RolldownOptions): Conditions => [
  'import',
  ...(resolve?.conditionNames ?? [platform]),
];

interface WithConditions {
  readonly conditionNames?: readonly string[];
}

/** The options of webpack or Rspack, once it has filled in its defaults. */
export interface WebpackOptions {
  readonly resolve: WithConditions & { readonly byDependency?: { readonly esm?: WithConditions } };
}

/** In webpack's list for ES modules, `...` stands for the top-level `conditionNames`. */
export function webpackConditions({ resolve }: WebpackOptions): Conditions {
  const own = resolve.byDependency?.esm?.conditionNames ?? ['...'];
  return own.flatMap((name) => (name === '...' ? (resolve.conditionNames ?? []) : name));
}
