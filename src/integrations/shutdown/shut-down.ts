import { bootingContainers } from '../../base/booting.js';
import type { Container } from '../../index.js';
import type { DrainingServer } from './servers.js';

type Disposable = Pick<Container, 'dispose'>;

/** What one call of `disposeOnSignals` was given. */
export interface Application {
  readonly container: Disposable | Promise<Disposable>;
  readonly servers: readonly DrainingServer[];
  readonly onError: ((error: unknown) => unknown) | undefined;
}

/** The live list, since a boot that ends during the shutdown may still add to it. */
type Applications = Pick<ReadonlyMap<Application, unknown>, 'keys'>;

const NEVER_SETTLED =
  'A disposer returned a promise that never settles. Set the option stopTimeout to see which service it is.';

const logFailure = (error: unknown): void => console.error('The application failed to shut down.', error);

/** Undefined while the boot is under way, and if it failed. */
const booted = ({ container }: Application): Promise<Disposable | undefined> =>
  Promise.race([container, undefined]).catch(() => undefined);

async function closeAll(applications: Applications, errors: unknown[]): Promise<void> {
  const note = (error: unknown): void => void errors.push(error);
  const closed = new Set<object>();
  const isFirstTime = (part: object): boolean => !closed.has(part) && !!closed.add(part);
  for (let before = -1; before < closed.size;) {
    before = closed.size;
    const servers = [...applications.keys()].flatMap((each) => each.servers).filter((it) => isFirstTime(it.server));
    await Promise.all(servers.map((server) => server.drain().catch(note)));
    for (const booting of [...bootingContainers()].filter(isFirstTime)) await booting.dispose().catch(note);
    // The latest first, since it may use an earlier one.
    for (const application of [...applications.keys()].reverse()) {
      const container = await booted(application);
      if (container && isFirstTime(container)) await container.dispose().catch(note);
    }
  }
}

/** Takes each error from the list once it is told. */
async function report(applications: Applications, errors: unknown[]): Promise<void> {
  const own = new Set([...applications.keys()].flatMap(({ onError }) => onError ?? []));
  for (; errors.length > 0; errors.shift()) {
    if (own.size === 0) logFailure(errors[0]);
    for (const onError of own) {
      try {
        await onError(errors[0]);
      } catch (failure) {
        logFailure(errors[0]);
        console.error('Its onError failed as well.', failure);
      }
    }
  }
}

/** Closes all servers, then all containers, and ends the process. It never ends with 1 without saying why. */
export async function shutDown(applications: Applications, status: number): Promise<never> {
  const errors: unknown[] = [];
  // With a promise that never settles, Node runs out of work. That must not look like success.
  const outOfWork = (): Promise<true> => new Promise((resolve) => process.once('beforeExit', () => resolve(true)));
  if (await Promise.race([closeAll(applications, errors), outOfWork()])) errors.push(new Error(NEVER_SETTLED));
  if (errors.length === 0) process.exit(status);
  process.exitCode = 1;
  // Also if `onError` never settles, or ends the process itself before it has had them all.
  process.once('exit', () => errors.forEach(logFailure));
  await report(applications, errors);
  process.exit(1);
}
