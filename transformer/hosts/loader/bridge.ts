import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Compiler } from './compiler.js';

/** The serving end of a channel for blocking calls to the compiler's thread. `require` cannot await an answer. */
export interface Channel {
  readonly port: MessagePort;
  readonly answered: Int32Array;
}

const SAVE_TIMEOUT_MILLISECONDS = 2000;

type Answer = { readonly value: unknown } | { readonly error: Pick<Error, 'name' | 'message' | 'stack'> };

export function serve(
  { port, answered }: Channel,
  compiler: Compiler,
  run: (action: () => unknown) => Promise<unknown>,
): void {
  port.on('message', async ([method, ...args]: [keyof Compiler, ...unknown[]]) => {
    let answer: Answer;
    try {
      answer = { value: await run(() => (compiler[method] as (...args: unknown[]) => unknown)(...args)) };
    } catch (error) {
      const { name, message, stack } = error as Error;
      answer = { error: { name, message, stack } };
    }
    port.postMessage(answer);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  });
}

export function remoteCompiler(): { compiler: Compiler; channel: Channel } {
  const { port1: near, port2: port } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const send = (message: unknown[]): void => {
    Atomics.store(answered, 0, 0);
    near.postMessage(message);
  };
  const call =
    (method: keyof Compiler) =>
    (...args: unknown[]): never => {
      send([method, ...args]);
      while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
      const answer = receiveMessageOnPort(near)!.message as Answer;
      if ('value' in answer) return answer.value as never;
      const { name, message, stack } = answer.error;
      throw Object.defineProperties(new Error(message), { name: { value: name }, stack: { value: stack } });
    };
  const compiler = {
    resolve: call('resolve'),
    load: call('load'),
    firstRoute: call('firstRoute'),
    scanned: call('scanned'),
    headers: call('headers'),
    inputs: call('inputs'),
    exportNames: call('exportNames'),
    audit: call('audit'),
    warmUp: call('warmUp'),
    // The thread may be gone by the time that the process ends.
    save: (): void => void (send(['save']), Atomics.wait(answered, 0, 0, SAVE_TIMEOUT_MILLISECONDS)),
  };
  return { compiler, channel: { port, answered } };
}
