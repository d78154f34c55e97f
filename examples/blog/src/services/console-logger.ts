import { Service, type Consumer } from 'tenon-di';
import type { Logger } from '../bundles/timing/timer.js';

/** Each service gets one of its own, which names it. */
@Service({ lifetime: 'transient', when: '!test' })
export class ConsoleLogger implements Logger {
  constructor(private readonly consumer?: Consumer) {}

  info(message: string): void {
    console.log(`[${this.consumer?.name ?? 'blog'}] ${message}`);
  }
}
