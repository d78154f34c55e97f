import kernel from './app.js';
import { serve } from './serve.js';

await serve(await kernel.boot());
