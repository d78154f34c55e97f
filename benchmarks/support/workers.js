import { fork } from 'node:child_process';
import { once } from 'node:events';

/** A process that answers each message with one of its own. It stays idle in between, so several can take turns. */
class Worker {
  constructor(file, args) {
    this.child = fork(file, args, { env: { ...process.env, NODE_ENV: 'production' } });
    this.exited = once(this.child, 'exit');
  }

  async next() {
    const died = this.exited.then(() => Promise.reject(new Error(`${this.child.spawnargs.join(' ')} ended early.`)));
    const [message] = await Promise.race([once(this.child, 'message'), died]);
    return message;
  }

  ask(message) {
    this.child.send(message);
    return this.next();
  }
}

/** Starts a worker for each `[file, ...args]`, one after the other. A worker's first message becomes its `ready`. */
export async function withWorkers(commands, action) {
  const workers = [];
  try {
    for (const [file, ...args] of commands) {
      workers.push(new Worker(file, args));
      workers.at(-1).ready = await workers.at(-1).next();
    }
    await action(workers);
  } finally {
    for (const { child } of workers) child.kill();
    await Promise.all(workers.map(({ exited }) => exited));
  }
}
