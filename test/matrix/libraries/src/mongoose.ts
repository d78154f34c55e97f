import mongoose, { Schema, type Connection, type Model } from 'mongoose';
import { Factory, Service } from 'tenon-di';
import { named } from './named.js';

export interface Cat {
  name: string;
}
export interface Toy {
  price: number;
}

const options = { autoCreate: false, autoIndex: false };

@Service()
export class Mongoose {
  @Factory() connection() /*: Connection */ {
    return named('connection', mongoose.createConnection());
  }
  @Factory() cats(connection: Connection) /*: Model<Cat> */ {
    return named('cats', connection.model<Cat>('Cat', new Schema<Cat>({ name: String }, options)));
  }
  @Factory() toys(connection: Connection) /*: Model<Toy> */ {
    return named('toys', connection.model<Toy>('Toy', new Schema<Toy>({ price: Number }, options)));
  }
}

@Service()
export class UsesMongoose {
  constructor(
    readonly toys: Model<Toy>,
    readonly cats: Model<Cat>,
    readonly all: Model<any>[],
  ) {}
}
