/** Remembers what a function of one argument returns. */
export function memo<Input, Output>(compute: (input: Input) => Output): (input: Input) => Output {
  const known = new Map<Input, Output>();
  return (input) => {
    if (!known.has(input)) known.set(input, compute(input));
    return known.get(input) as Output;
  };
}

export function once<Output>(compute: () => Output): () => Output {
  const remembered = memo(compute);
  return () => remembered(undefined);
}

/** Compares by code unit, so that records do not depend on the locale. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** A list as records store it: sorted, with no repeats, and undefined when it is empty. */
export const sortedSet = (texts: readonly string[]): string[] | undefined =>
  texts.length > 0 ? [...new Set(texts)].sort(compareText) : undefined;
