/** Seeded and quick by default. `npm run test:long` raises TENON_RUNS, and TENON_SEED tries other cases. */
export const settings = (quickRuns: number) => ({
  numRuns: Number(process.env.TENON_RUNS ?? quickRuns),
  seed: Number(process.env.TENON_SEED ?? 1),
});

/** Delays are turns of the microtask queue, so a seed gives one schedule on every machine. */
export async function pause(turns) {
  for (let turn = 0; turn < turns; turn++) await undefined;
}
