export const ExitCode = {
  success: 0,
  /** Something is wrong in the project. */
  fault: 1,
  /** The command line is wrong. */
  usage: 2,
} as const;
