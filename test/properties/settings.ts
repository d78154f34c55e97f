/** Seeded and quick by default. `npm run test:long` raises TENON_RUNS, and TENON_SEED tries other cases. */
export const settings = (quickRuns: number) => ({
  numRuns: Number(process.env.TENON_RUNS ?? quickRuns),
  seed: Number(process.env.TENON_SEED ?? 1),
});
