import type { Reader } from './readers.js';

export interface Filter {
  accepts(reader: Reader): boolean;
}

export class ConfirmedOnly implements Filter {
  accepts(reader: Reader): boolean {
    return reader.confirmed;
  }
}

export class Deliverable implements Filter {
  accepts(reader: Reader): boolean {
    return !reader.address.endsWith('.invalid');
  }
}
