import { Kernel } from 'tenon-di/kernel';
import { httpBundle } from './bundles/http/bundle.js';
import { storageBundle } from './bundles/storage/bundle.js';
import { timingBundle } from './bundles/timing/bundle.js';

export default new Kernel({
  root: import.meta.url,
  scan: ['./domain', './services'],
  config: './config',
  bundles: [httpBundle, storageBundle, timingBundle],
});
