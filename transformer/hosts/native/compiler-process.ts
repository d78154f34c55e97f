import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

type Spawn = (command: string, args: readonly string[], options: SpawnOptions) => ChildProcess;

const childProcess = process.getBuiltinModule('node:child_process');

/** TypeScript talks to its process synchronously, through the descriptor that Node keeps inside each stream. */
const showsDescriptors = ({ stdout }: ChildProcess): boolean =>
  typeof (stdout as { _handle?: { fd?: unknown } } | null)?._handle?.fd === 'number';

function openNamedPipe(path: string): { read: number; write: number } {
  childProcess.execFileSync('mkfifo', [path]);
  // Opening one end alone would wait for the other.
  const both = openSync(path, 'r+');
  const ends = { read: openSync(path, 'r'), write: openSync(path, 'w') };
  closeSync(both);
  return ends;
}

/** A fake stream with only the members that TypeScript uses. */
function streamOver(fd: number): object {
  return { _handle: { fd }, pause() {}, unref() {}, destroy: () => closeSync(fd) };
}

/** For Bun, whose streams hide their descriptors. */
function spawnOverNamedPipes(spawn: Spawn, command: string, args: readonly string[]): ChildProcess {
  const folder = mkdtempSync(join(tmpdir(), 'tenon-'));
  try {
    const [input, output] = [openNamedPipe(join(folder, 'in')), openNamedPipe(join(folder, 'out'))];
    const child = spawn(command, args, { stdio: [input.read, output.write, 'inherit'], detached: true });
    closeSync(input.read);
    closeSync(output.write);
    const [stdin, stdout] = [streamOver(input.write), streamOver(output.read)];
    return { stdin, stdout, kill: () => child.kill(), unref: () => child.unref() } as ChildProcess;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * Runs `connect`, which starts TypeScript 7's process, and puts that process in its own group. Otherwise Ctrl-C would
 * kill it while the program is still shutting down and may import sources. It exits when its input closes. TypeScript
 * has no option for this, so `spawn` is replaced during the call.
 */
export function withOwnProcess<Api>(connect: () => Api): Api {
  // On Windows, TypeScript opens a named pipe itself, and a detached process would get a console window.
  if (process.platform === 'win32') return connect();
  const { spawn } = childProcess;
  const replacement: Spawn = (command, args, options) => {
    const child = spawn(command, args, { ...options, detached: true });
    if (child.pid === undefined || showsDescriptors(child)) return child;
    child.kill('SIGKILL');
    return spawnOverNamedPipes(spawn, command, args);
  };
  Object.assign(childProcess, { spawn: replacement });
  try {
    return connect();
  } finally {
    Object.assign(childProcess, { spawn });
  }
}
