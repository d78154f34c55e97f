export interface Repository<Model> {
  find(id: string): Promise<Model | undefined>;
  /** Oldest first. */
  findBy(fields: Partial<Model>): Promise<Model[]>;
  save(model: Model): Promise<void>;
}

export interface ModelFactory<Model> {
  create(fields: Omit<Model, 'id'>): Model;
}
