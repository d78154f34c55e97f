storage:
  driver: sql
  directory: '%env(DATA_DIR)%'
  models:
    posts: { factory: post_factory }
    likes: ~
