import { createContainer } from '../.generated/container.js';
import { serve } from './serve.js';

await serve(await createContainer());
