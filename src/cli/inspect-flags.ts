export interface AppFlags {
  readonly app?: string;
  readonly env?: string;
  readonly json?: boolean;
}

export const OTHER_LISTS = ['tags', 'parameters', 'variables', 'bundles', 'passes'] as const;
export const GRAPH_FORMATS = ['dot', 'mermaid', 'json', 'html'] as const;
export const CHECK_FORMATS = ['text', 'json', 'github'] as const;

export type CheckFlags = AppFlags & { readonly format?: (typeof CHECK_FORMATS)[number] };
export type ListFlags = AppFlags & { readonly tag?: string; readonly removed?: boolean } & {
  readonly [Kind in (typeof OTHER_LISTS)[number]]?: boolean;
};
export type GraphFlags = AppFlags & { readonly format?: (typeof GRAPH_FORMATS)[number]; readonly out?: string };
export type DumpFlags = AppFlags & {
  readonly out: string;
  readonly entry?: readonly string[];
  readonly check?: boolean;
  readonly watch?: boolean;
};
export type ConfigFlags = AppFlags & { readonly reference?: boolean; readonly schema?: boolean };
