import { Kernel } from 'tenon-di/kernel';
import { UsesClients } from './clients.js';
import { UsesDrizzle } from './drizzle.js';
import { UsesKysely } from './kysely.js';
import { UsesMongoose } from './mongoose.js';
import { names } from './named.js';
import { UsesPrisma } from './prisma.js';
import { UsesTypeOrm } from './typeorm.js';
import { UsesZod } from './zod.js';

const container = await new Kernel({ root: import.meta.url, scan: ['.', '!./generated', '!./main.ts'] }).boot();
const nameOf = (value: unknown): unknown => names.get(value) ?? (Array.isArray(value) ? value.map(nameOf) : null);
const report: Record<string, unknown> = {};
for (const user of [UsesTypeOrm, UsesDrizzle, UsesKysely, UsesPrisma, UsesMongoose, UsesClients, UsesZod]) {
  const got = Object.entries(container.get<object>(user));
  report[user.name] = Object.fromEntries(got.map(([parameter, value]) => [parameter, nameOf(value)]));
}
const { posts, users } = container.get(UsesTypeOrm);
await posts.save({ title: 'Hello' });
report.rows = [await posts.count(), await users.count(), container.get(UsesDrizzle).users.all()];
await container.dispose();
console.log(JSON.stringify(report));
