import kernel from './app.js';
import { Newsletter } from './services/newsletter.js';

await using container = await kernel.boot();
const sent = container.get(Newsletter).send('Wired by types alone');
console.log(`Sent to ${sent} readers.`);
