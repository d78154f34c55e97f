export { distFile as ownFile } from '../../transformer/hosts/dist-file.js';
