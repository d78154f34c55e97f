import { Factory, Service } from 'tenon-di';
import { Column, DataSource, Entity, PrimaryGeneratedColumn, type ObjectLiteral, type Repository } from 'typeorm';
import { named } from './named.js';

@Entity()
export class User {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
}

@Entity()
export class Post {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') title!: string;
}

@Service()
export class TypeOrm {
  @Factory({ dispose: 'destroy' })
  async source() /*: Promise<DataSource> */ {
    return named(
      'source',
      await new DataSource({ type: 'sqljs', entities: [User, Post], synchronize: true }).initialize(),
    );
  }
  @Factory() users(source: DataSource) /*: Repository<User> */ {
    return named('users', source.getRepository(User));
  }
  @Factory() posts(source: DataSource) /*: Repository<Post> */ {
    return named('posts', source.getRepository(Post));
  }
}

@Service()
export class UsesTypeOrm {
  constructor(
    readonly posts: Repository<Post>,
    readonly users: Repository<User>,
    readonly finder: Pick<Repository<User>, 'find'>,
    readonly all: Repository<any>[],
    readonly literals: Repository<ObjectLiteral>[],
    readonly dates?: Repository<Date>,
  ) {}
}
