const OWN = new WeakSet<object>();

/** Marks a bundle of this package, whose hooks read nothing but the builder. */
export function ownBundle<Bundle extends object>(bundle: Bundle): Bundle {
  OWN.add(bundle);
  return bundle;
}

export const isOwnBundle = (bundle: object | undefined): boolean => bundle !== undefined && OWN.has(bundle);
