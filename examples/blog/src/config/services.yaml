parameters:
  author_token: '%env(AUTHOR_TOKEN)%'

# The domain's ports, served by the storage bundle.
services:
  ../domain/ports.js#Repository<../domain/models.js#Post>: '@storage.posts.repository'
  ../domain/ports.js#Repository<../domain/models.js#Like>: '@storage.likes.repository'
  ../domain/ports.js#ModelFactory<../domain/models.js#Post>: '@storage.posts.factory'
  ../domain/ports.js#ModelFactory<../domain/models.js#Like>: '@storage.likes.factory'
