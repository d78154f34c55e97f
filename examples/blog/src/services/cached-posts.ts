import { Service, type Current } from 'tenon-di';
import type { Transaction } from '../bundles/storage/transaction.js';
import type { Post } from '../domain/models.js';
import type { Repository } from '../domain/ports.js';

@Service({ decorates: 'storage.posts.repository' })
export class CachedPosts implements Repository<Post> {
  readonly #byId = new Map<string, Post>();

  constructor(
    private readonly inner: Repository<Post>,
    private readonly transaction: Current<Transaction>,
  ) {}

  async find(id: string): Promise<Post | undefined> {
    const post = this.#byId.get(id) ?? (await this.inner.find(id));
    if (post) this.#byId.set(id, post);
    return post;
  }

  findBy(fields: Partial<Post>): Promise<Post[]> {
    return this.inner.findBy(fields);
  }

  async save(post: Post): Promise<void> {
    await this.inner.save(post);
    this.#byId.set(post.id, post);
    this.transaction().onRollback(() => this.#byId.delete(post.id));
  }
}
