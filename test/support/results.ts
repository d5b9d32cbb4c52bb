/** A result as its JSON file holds it, without what depends on the machine and the moment. */
export function numbersOf(result) {
  return JSON.parse(JSON.stringify(result), (key, value) =>
    /^(seconds|device|versions)$/.test(key) ? undefined : value,
  );
}
