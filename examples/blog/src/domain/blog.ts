import type { Like, Post } from './models.js';
import type { ModelFactory, Repository } from './ports.js';
import { Refusal } from './refusal.js';

export class Blog {
  constructor(
    private readonly posts: Repository<Post>,
    private readonly likes: Repository<Like>,
    private readonly newPost: ModelFactory<Post>,
    private readonly newLike: ModelFactory<Like>,
  ) {}

  list(): Promise<Post[]> {
    return this.posts.findBy({});
  }

  async read(id: string): Promise<Post> {
    const post = await this.posts.find(id);
    if (!post) throw new Refusal('unknown-post', `There is no post ${id}.`);
    return post;
  }

  async publish(title: string, body: string): Promise<Post> {
    const post = this.newPost.create({ title, body, likes: 0 });
    await this.posts.save(post);
    return post;
  }

  /** The count and the like are two writes, so this needs a transaction around it. */
  async like(postId: string, reader: string): Promise<Post> {
    const post = await this.read(postId);
    const earlier = await this.likes.findBy({ postId, reader });
    if (earlier.length > 0) throw new Refusal('already-liked', `${reader} likes this post already.`);
    const liked = { ...post, likes: post.likes + 1 };
    await this.posts.save(liked);
    await this.likes.save(this.newLike.create({ postId, reader }));
    return liked;
  }
}
