// What the commands print with `--json`. Fields may be added here, but none renamed or removed.
import type { WrappingMarker } from '../../annotations/marker-kinds.js';
import type { Location, Problem } from '../../base/errors.js';
import type { Lifetime } from '../../base/key.js';

export interface Check {
  readonly ok: boolean;
  /** Left out where the application could not be loaded. */
  readonly environment?: string;
  /** How many services are kept. Left out where the build stopped before there was a graph. */
  readonly services?: number;
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
}

export interface ServiceLink {
  readonly id: string;
  readonly name: string;
  readonly location?: Location;
}

export interface TagUse {
  readonly name: string;
  readonly method?: string;
  /** Each value as it would be written in code. */
  readonly attributes: Readonly<Record<string, string>>;
}

export interface Service extends ServiceLink {
  readonly class?: string;
  readonly lifetime: Lifetime;
  /** The outer scope that it lives in. */
  readonly scope?: string;
  readonly public: boolean;
  readonly bundle?: string;
  readonly tags: readonly TagUse[];
  /** Why it is not in the container. */
  readonly removed?: string;
}

export interface Listing {
  readonly services?: readonly Service[];
  readonly tags?: readonly { name: string; services: readonly ServiceLink[] }[];
  /** A `value` is as it would be written in code. It is left out where it may hold a variable's value. */
  readonly parameters?: readonly { name: string; value?: string; bundle?: string; location?: Location }[];
  readonly variables?: readonly Variable[];
  readonly bundles?: readonly { name: string; requires: string[]; hooks: string[]; services: number; root?: string }[];
  readonly passes?: readonly { name: string; phase: string; priority: number; builtIn: boolean; bundle?: string }[];
}

export interface Variable {
  readonly name: string;
  readonly readAt: 'boot' | 'build';
  /** `processors` and `required` are set only for a variable that is read at boot. */
  readonly processors?: readonly string[];
  readonly required?: boolean;
  readonly usedBy: readonly string[];
  readonly location?: Location;
}

export interface Injection {
  readonly name: string;
  /** The parameter's type, where it is recorded. */
  readonly type?: string;
  readonly gets: string;
  readonly why: string;
  readonly services: readonly ServiceLink[];
  /** The first few of the other providers of its type. */
  readonly passedOver: readonly ServiceLink[];
  readonly location?: Location;
}

export interface Explanation extends Service {
  /** Where its class is declared, if it is registered somewhere else. */
  readonly classLocation?: Location;
  readonly madeBy?: string;
  readonly traits: readonly string[];
  readonly provides: readonly string[];
  readonly aliases: readonly string[];
  readonly decorates?: string;
  readonly decoratedBy: readonly string[];
  /** Each followed by its fields, if it is an object of dependencies. */
  readonly parameters: readonly Injection[];
  readonly properties: readonly Injection[];
  readonly calls: readonly string[];
  readonly usedBy: readonly (ServiceLink & { readonly through: string })[];
  readonly changedBy: readonly string[];
  readonly problems: readonly Problem[];
}

export interface GraphEdge {
  readonly from: string;
  readonly to: string;
  readonly kind: 'argument' | 'property' | 'call' | WrappingMarker;
  /** The parameter, the property or the method. */
  readonly through: string;
}

export interface Graph {
  readonly environment: string;
  /** The service that the graph was cut down to. */
  readonly focus?: string;
  readonly services: readonly (Service & { readonly problems: readonly Problem[] })[];
  readonly edges: readonly GraphEdge[];
}

export interface Dump {
  readonly files: readonly string[];
  /** The files that differed from the wiring. Without `--check` they have been written. */
  readonly outOfDate: readonly string[];
}

export interface Config {
  /** By bundle name. A variable is shown as `%env(NAME)%`. */
  readonly config: Readonly<Record<string, unknown>>;
  /** One for each value. A default has no location. */
  readonly origins: readonly { readonly path: readonly (string | number)[]; readonly location?: Location }[];
}

export type JsonSchema = Readonly<Record<string, unknown>>;
