import { fork } from 'node:child_process';
import { once } from 'node:events';
import { bundle } from '../../scripts/bundle.mjs';

/** Starts host-node.ts. `call(name, ...values)` calls one of its functions. */
export async function openInNode() {
  const child = fork(await bundle('test/backends/host-node.ts', 'node'), { execArgv: [] });
  const ended = once(child, 'exit');
  const call = async (...message) => {
    child.send(message);
    const crashed = ended.then((status) => [{ error: `The process ended with ${status}` }]);
    const [{ value, error }] = await Promise.race([once(child, 'message'), crashed]);
    if (error) throw new Error(error);
    return value;
  };
  return { call, child, ended };
}
