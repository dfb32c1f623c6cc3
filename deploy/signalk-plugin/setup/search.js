// Adds an input by having the owner use it, and pick it from what followed.
import { useEffect, useRef } from 'preact/hooks'

import { draft, request } from './draft.js'
import { Steps, useGuided } from './guided.js'
import { Action, Manual, Result, html } from './parts.js'
import { ask } from './plugin.js'

/** @typedef {{kind: string, title: string, place?: unknown[], name?: string}} Sought */

/** @param {{sought: Sought, onEnd: (place?: unknown[]) => void}} props */
export function Search({ sought, onEnd }) {
  const [state, step] = useGuided('search')
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null))
  // A value that has just been typed must reach the text first.
  const start = () => request('check').then(() => step({ do: 'start', text: draft.text, ...sought }))

  useEffect(() => {
    dialog.current?.showModal()
    start()
    return () => ask('search', { do: 'stop' }).catch(() => {})
  }, [])

  const found = state.found ?? []
  return html`<dialog ref=${dialog} aria-labelledby="sought" onClose=${() => onEnd()}>
    <h2 id="sought">${sought.title}</h2>
    <${Steps} state=${state} step=${step} />
    ${state.results.map((/** @type {any} */ each) => html`<${Result} ...${each} />`)}
    ${found.length > 0 && html`<p>${found.length > 1 ? 'Pick the right one. The likeliest is first.' : 'Is this the one?'}</p>`}
    ${found.map(
      (/** @type {any} */ each, /** @type {number} */ index) =>
        html`<div class="result found">
          <p><b>${each.title}</b><br />${each.detail}</p>
          <${Action} main act=${async () => onEnd((await request('use', { index, run: state.run })).place)}>Use this<//>
        </div>`
    )}
    <p class="buttons">
      ${!state.running && state.found && html`<${Action} act=${start}>Try again<//>`}
      <button onClick=${() => onEnd()}>Close</button>
      <${Manual} page="sensors.html">Help<//>
    </p>
  </dialog>`
}
