import { randomUUID } from 'node:crypto';

export interface Model {
  readonly id: string;
}

export class UuidFactory {
  create(fields: object): Model {
    return { id: randomUUID(), ...fields };
  }
}
