/* eslint-disable @typescript-eslint/no-require-imports */
// `node --require tenon-di/register`. Node also runs this in the thread of the module hooks, the only other one with
// no parent port. Node 22 cannot require an ES module there, so this file is CommonJS and is copied as it is.
const { isMainThread, parentPort } = require('node:worker_threads');

if (isMainThread || parentPort) require('../esm/register.js');
