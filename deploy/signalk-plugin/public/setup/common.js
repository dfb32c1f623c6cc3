// What the set-up screens share: asking the plugin, and showing text as text.
const ROUTES = '../../plugins/signalk-radsafe/setup/'
const TYPING_PAUSE_MS = 250

export class Refusal extends Error {
  /** @param {number} status @param {string} text */
  constructor(status, text) {
    super(text)
    this.status = status
  }
}

/** @param {string} job @param {object} [body] @returns {Promise<any>} */
export async function ask(job, body = {}) {
  const request = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) }
  const response = await fetch(ROUTES + job, request).catch(() => undefined)
  if (!response) throw new Refusal(0, 'The Signal K server does not answer.')
  if (response.status === 401) throw new Refusal(401, 'Set-up is for admins. Log in to the Signal K server as one.')
  const answer = await response.json().catch(() => ({}))
  if (!response.ok) throw new Refusal(response.status, answer.error ?? "That failed. The server's log has the reason.")
  return answer
}

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error))

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id))

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

/** @param {HTMLElement} place @param {string} text @param {boolean} [wrong] */
export function say(place, text, wrong = false) {
  place.textContent = text
  place.className = wrong ? 'error' : ''
}

/**
 * For something that is asked again as the owner types. Only the answer to the latest counts.
 * @param {() => Promise<any>} request @param {(answer: any) => void} show @param {HTMLElement} errors
 */
export function asTheyType(request, show, errors) {
  let latest = 0
  return async () => {
    const mine = ++latest
    await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS))
    try {
      const answer = mine === latest && (await request())
      if (mine === latest) show(answer)
    } catch (error) {
      say(errors, reason(error), true)
    }
  }
}

/** @param {any} preview @param {string} [caveat] */
export function showPreview(preview, caveat = '') {
  const parts = caveat ? [make('p', { className: 'notice' }, caveat)] : []
  if (!preview) return byId('preview').replaceChildren(...parts)
  /** @param {string} text */
  const paragraph = (text) => make('p', {}, text)
  const zones = preview.zones.map((/** @type {any} */ zone) => make('li', { className: zone.colour }, `${zone.name}: ${zone.verdict}`))
  byId('preview').replaceChildren(
    ...parts,
    make('div', { innerHTML: preview.side + preview.plan }), // Python has escaped every name in these.
    make('h2', {}, 'Who may be where, while it transmits'),
    make('ul', {}, ...zones),
    ...preview.distances.map(paragraph),
    ...preview.notes.map(paragraph)
  )
}
