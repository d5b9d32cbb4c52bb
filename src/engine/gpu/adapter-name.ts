const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|basic render|software/i;

export function namesSoftware(name: string): boolean {
  return SOFTWARE.test(name);
}

export function describeAdapter(name: string, software: boolean): string {
  return `${name || 'unnamed adapter'}${software ? ' (software adapter, not a GPU)' : ''}`;
}
