/** Longer names are not compared: the cost is quadratic, and nobody mistypes one by hand. */
const LONGEST_NAME = 200;

/** Searching more names than this is rationed. */
const FEW_NAMES = 50;
/** As many as one error shows. */
const MOST_SEARCHES = 50;

const searches = new WeakMap<object, number>();

/**
 * Counts a search of a list for a hint, and says whether to make it. Only the first faults get one from a long list:
 * otherwise n misspelt names among n would cost n². `owner` is whatever holds the list for one build.
 */
export function maySearch(owner: object, names: number): boolean {
  if (names <= FEW_NAMES) return true;
  searches.set(owner, (searches.get(owner) ?? 0) + 1);
  return searches.get(owner)! <= MOST_SEARCHES;
}

/** Edits between two texts, a swap of neighbours counting as one. Gives up with Infinity past `most`. */
function distance(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return Infinity;
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, replace, swapped ? older[j - 2]! + 1 : Infinity);
    }
    if (Math.min(...row) > most) return Infinity;
    older = previous;
    previous = row;
  }
  return previous[b.length]!;
}

/** The candidate that `name` is most likely a typo of, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const wanted = name.toLowerCase();
  let most = Math.min(3, Math.max(1, Math.round(name.length / 3)));
  let best: string | undefined;
  for (const candidate of candidates) {
    const edits = candidate === name ? Infinity : distance(wanted, candidate.toLowerCase(), most);
    if (edits > most) continue;
    if (edits === 0) return candidate;
    best = candidate;
    most = edits - 1;
  }
  return best;
}

/** ` Did you mean "x"?`, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const match = nearest(name, candidates);
  return match === undefined ? '' : ` Did you mean ${JSON.stringify(match)}?`;
}
