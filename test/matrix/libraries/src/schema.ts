import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';

export const users = sqliteTable('users', { id: integer().primaryKey(), name: text().notNull() });
export const posts = sqliteTable('posts', { id: integer().primaryKey(), title: text().notNull() });
