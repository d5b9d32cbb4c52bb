// Text that outlasts a reload of this tab, and is written at once. A browser may refuse that, which loses only this.

export function tabMemory(key: string): string | undefined {
  try {
    return sessionStorage.getItem(`webheom ${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Without a value, the key is removed. */
export function setTabMemory(key: string, value?: string): void {
  try {
    sessionStorage.removeItem(`webheom ${key}`);
    if (value !== undefined) sessionStorage.setItem(`webheom ${key}`, value);
  } catch {}
}
