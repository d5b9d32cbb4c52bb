/** The worker's code, from engine.js. As text it can start a worker with no network, and from a file: address. */
declare const WEBHEOM_ENGINE: string;

/** The jobs in examples/, filled in by the build. Data files are in base64. */
declare module 'webheom:examples' {
  const examples: { name: string; title: string; task: string; text: string; files: Record<string, string> }[];
  export default examples;
}

/** For the service worker, from the build: the page's files, and a digest of them. */
declare const WEBHEOM_PAGE: { files: string[]; version: string };
