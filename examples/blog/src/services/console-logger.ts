import { Service } from 'tenon-di';
import type { Logger } from '../bundles/timing/timer.js';

@Service({ when: ['development', 'production'] })
export class ConsoleLogger implements Logger {
  info(message: string): void {
    console.log(message);
  }
}
