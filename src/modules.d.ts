declare module '*?raw' {
  const text: string;
  export default text;
}

/** The package's version, filled in by the build. */
declare const WEBHEOM_VERSION: string;
