import { Kernel } from 'tenon-di/kernel';

export default new Kernel({
  root: import.meta.url,
  scan: ['./domain', './services'],
  configure: (builder) => builder.setParameter('mail.from', 'news@example.com'),
});
