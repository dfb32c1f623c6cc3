// What this tab keeps through a reload, since a phone may reload a page without asking.
export const kept = {
  /** @param {string} key @returns {any} */
  get(key) {
    try {
      return JSON.parse(sessionStorage.getItem(`radsafe ${key}`) ?? 'null') ?? undefined
    } catch {
      return undefined
    }
  },

  /** @param {string} key @param {unknown} value */
  set(key, value) {
    try {
      sessionStorage.setItem(`radsafe ${key}`, JSON.stringify(value ?? null))
    } catch {
      // The browser still asks before the page is left.
    }
  }
}
