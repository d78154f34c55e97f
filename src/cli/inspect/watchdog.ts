import { Worker } from 'node:worker_threads';

const WATCH = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => {
    try {
      if (process.ppid === parent) return void process.kill(parent, 0);
    } catch {}
    process.kill(process.pid, 'SIGKILL');
  }, 1000);`;

/** Ends this process once its parent is gone. It takes a thread, since the application may loop on the main one. */
export function endWithParent(): void {
  new Worker(WATCH, { eval: true, execArgv: [], env: {}, workerData: process.ppid }).unref();
}
