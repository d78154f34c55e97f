/** What the transformer, the compiler and the commands know about a marker type. */
interface MarkerKind {
  /** Its name in `tenon-di`, which is also how it is shown. */
  readonly type: string;
  /**
   * How its type arguments are read. `value`: a label and the type of a setting, as in `Env<'PORT', number>`.
   * `services`: a label and the services' type, as in `Tagged<'route', Route>`. `need`: one type, as in `Lazy<Mailer>`.
   * `nothing`: they say nothing about the wiring.
   */
  readonly reads: 'value' | 'services' | 'need' | 'nothing';
  /** The field of its `Need` that holds the label. */
  readonly label?: 'name' | 'id' | 'tag';
  /** To TypeScript it is just its last argument. */
  readonly isTransparent?: true;
  /** It makes its target only when called, so it may close a cycle. The runtime exports it by its key, as `lazy`. */
  readonly defers?: true;
  /** It finds the caller's scope at each call, so a singleton may hold it for a scoped service. */
  readonly crossesScopes?: true;
}

const ROWS = {
  param: { type: 'Param', reads: 'value', label: 'name', isTransparent: true },
  env: { type: 'Env', reads: 'value', label: 'name', isTransparent: true },
  named: { type: 'Named', reads: 'services', label: 'id', isTransparent: true },
  tagged: { type: 'Tagged', reads: 'services', label: 'tag' },
  locator: { type: 'Locator', reads: 'services', label: 'tag', defers: true },
  lazy: { type: 'Lazy', reads: 'need', defers: true },
  current: { type: 'Current', reads: 'need', defers: true, crossesScopes: true },
  make: { type: 'Make', reads: 'need', defers: true },
  given: { type: 'Given', reads: 'nothing', isTransparent: true },
} as const satisfies Record<string, MarkerKind>;

/** The `kind` of the `Need` that a marker gives. Records store it. */
export type Marker = keyof typeof ROWS;

/** The markers that wrap another need, such as `Lazy<T>`. */
export type WrappingMarker = { [Kind in Marker]: (typeof ROWS)[Kind]['reads'] extends 'need' ? Kind : never }[Marker];

export const MARKERS: Readonly<Record<Marker, MarkerKind>> = ROWS;

/** Undefined for a kind of need or of edge that no marker gives. */
export const markerOf = (kind: string): MarkerKind | undefined => MARKERS[kind as Marker];

export const isWrapping = (kind: string): kind is WrappingMarker => markerOf(kind)?.reads === 'need';

export const markerNamed = (type: string | undefined): Marker | undefined =>
  (Object.keys(ROWS) as Marker[]).find((kind) => ROWS[kind].type === type);

/** The head of a marker's key, where the marker is a type argument. */
export const headOfMarker = (kind: Marker): string => `tenon-di#${ROWS[kind].type}`;

export const markerWithHead = (head: string): Marker | undefined =>
  (Object.keys(ROWS) as Marker[]).find((kind) => headOfMarker(kind) === head);
