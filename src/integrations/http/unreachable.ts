const told = new Set<string>();

/** Says once that a framework's insides are not as expected, since what breaks without them breaks in silence. */
export function warnOfUnreachableHandlers(framework: string, fix: string): void {
  if (told.has(framework)) return;
  told.add(framework);
  console.warn(
    `tenon-di/${framework.toLowerCase()} cannot reach the handlers of this version of ${framework}. Behind a queue, Current ` +
      `may give another request's service, and after a time-out the scope closes under its handler. ${fix}`,
  );
}
