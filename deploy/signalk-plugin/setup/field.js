// One value of the file. It is sent when the owner leaves it, and Python decides what is written.
import { useEffect, useId, useRef, useState } from 'preact/hooks'

import { request } from './draft.js'
import { html } from './parts.js'
import { reason } from './plugin.js'

/** @param {{field: any}} props */
export function Field({ field }) {
  const { place, label, kind, value, choices, suggestions, help } = field
  const [refusal, setRefusal] = useState('')
  const input = useRef(/** @type {HTMLInputElement | null} */ (null))
  const isBeingTyped = useRef(false)
  const id = useId()
  const error = refusal || field.error

  useEffect(() => {
    if (!input.current || isBeingTyped.current) return
    if (kind === 'tick') input.current.checked = value
    else input.current.value = value
  }, [field])

  async function send() {
    const typed = kind === 'tick' ? input.current?.checked : input.current?.value
    isBeingTyped.current = false
    setRefusal('')
    await request('change', { do: 'set', place, value: typed }).catch((failure) => setRefusal(reason(failure)))
  }

  const shared = {
    id,
    ref: input,
    onInput: () => (isBeingTyped.current = true),
    onChange: send,
    'aria-invalid': Boolean(error),
    'aria-describedby': `${id}-help`
  }
  const type = kind === 'tick' ? 'checkbox' : kind === 'password' ? kind : 'text'
  return html`<div class="field ${kind} ${help.length > 30 ? 'wide' : ''}">
    <label for=${id}>${label}</label>
    ${kind === 'choice'
      ? html`<select ...${shared}>${Object.entries(choices).map(([key, text]) => html`<option value=${key}>${text}</option>`)}</select>`
      : html`<input ...${shared} type=${type} autocomplete="off" autocapitalize="off" list=${suggestions.length ? `${id}-list` : undefined} />`}
    ${suggestions.length > 0 && html`<datalist id="${id}-list">${suggestions.map((/** @type {string} */ each) => html`<option value=${each} />`)}</datalist>`}
    <span id="${id}-help">${help && html`<span class="help">${help}</span>`}<span class="error">${error}</span></span>
  </div>`
}

/** @param {{card: any}} props */
export const Fields = ({ card }) =>
  html`<div class="fields">${card.fields.map((/** @type {any} */ field) => html`<${Field} key=${field.place.join()} field=${field} />`)}</div>`
