function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The indexes of a list, from another start in each round, so that no subject always follows the same one. */
export const turns = (list, round) => list.map((_, index) => (index + round) % list.length);

/** A row of a table: the median, and the median deviation from it as a fraction. */
export function summarize({ name, mode }, samples) {
  const value = median(samples);
  return { subject: name, mode, value, spread: median(samples.map((it) => Math.abs(it - value))) / value, samples };
}

/** One row per subject: that of its fastest mode. */
export function fastestModes(rows) {
  const sorted = rows.toSorted((a, b) => a.value - b.value);
  return sorted.filter((row) => row === sorted.find(({ subject }) => subject === row.subject));
}

/** The median of the ratios within each round, which cancels a machine that speeds up and slows down. */
export const pairedRatio = (samples, reference) => median(samples.map((it, round) => it / reference[round]));

export const valueOf = (rows, name) => rows.find(({ subject }) => subject === name).value;

export const atLeast = (label, ratio, bound) => ({ label, ratio, goal: `at least ${bound}`, met: ratio >= bound });
export const atMost = (label, ratio, bound) => ({ label, ratio, goal: `at most ${bound}`, met: ratio <= bound });
