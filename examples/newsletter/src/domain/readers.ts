// Nothing here imports Tenon. The transformer's "include" option makes these classes private services.
export interface Reader {
  readonly address: string;
  readonly confirmed: boolean;
}

export interface Repository<T> {
  all(): readonly T[];
}

export class ReaderList implements Repository<Reader> {
  all(): readonly Reader[] {
    return [
      { address: 'first@example.com', confirmed: true },
      { address: 'unconfirmed@example.com', confirmed: false },
      { address: 'bounced@example.invalid', confirmed: true },
      { address: 'second@example.com', confirmed: true },
    ];
  }
}
