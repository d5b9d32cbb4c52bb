// A child process, because Dawn can crash in a test runner's workers. It must end by itself once it is disconnected.
import { nodePlatform } from '../../src/node/platform.js';
import { hostOn } from './host.js';

const host = hostOn(nodePlatform());

process.on('message', ([name, ...values]) =>
  host[name](...values).then(
    (value) => process.send({ value }),
    (error) => process.send({ error: error.stack }),
  ),
);
