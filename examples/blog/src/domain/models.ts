export interface Post {
  readonly id: string;
  readonly title: string;
  readonly body: string;
  readonly likes: number;
}

export interface Like {
  readonly id: string;
  readonly postId: string;
  readonly reader: string;
}
