export { redfieldView as jumpsView } from './redfield.js';
