// One value of the file. It is sent when the owner leaves it, and Python decides what is written.
import { useId } from 'preact/hooks'

import { draft, leaveAField, typeInAField } from './draft.js'
import { html } from './parts.js'

/** @param {any} field */
const typedIn = (field) => draft.typed.get(JSON.stringify(field.place))

/** @param {any} field @returns {string} */
export function errorOf(field) {
  const typed = typedIn(field)
  return typed ? (typed.isAMistake && typed.why) || '' : field.error
}

/** @param {{field: any}} props */
export function Field({ field }) {
  const { place, label, kind, choices, suggestions, help } = field
  const id = useId()
  const [typed, error] = [typedIn(field), errorOf(field)]
  const shared = {
    id,
    [kind === 'tick' ? 'checked' : 'value']: typed ? typed.value : field.value,
    onInput: (/** @type {any} */ { target }) => typeInAField(place, kind === 'tick' ? target.checked : target.value),
    onChange: () => leaveAField(place),
    onBlur: () => leaveAField(place),
    'aria-invalid': Boolean(error),
    'aria-describedby': `${id}-help`
  }
  const type = kind === 'tick' ? 'checkbox' : kind === 'password' ? kind : 'text'
  const hint = (!error && typed?.why) || help
  return html`<div class="field ${kind} ${help.length > 30 ? 'wide' : ''}">
    <label for=${id}>${label}</label>
    ${kind === 'choice'
      ? html`<select ...${shared}>${Object.entries(choices).map(([key, text]) => html`<option value=${key}>${text}</option>`)}</select>`
      : html`<input ...${shared} type=${type} maxlength="256" autocomplete="off" autocapitalize="off" list=${suggestions.length ? `${id}-list` : undefined} />`}
    ${suggestions.length > 0 && html`<datalist id="${id}-list">${suggestions.map((/** @type {string} */ each) => html`<option value=${each} />`)}</datalist>`}
    <span id="${id}-help">${hint && html`<span class="help">${hint}</span>`}<span class="error">${error}</span></span>
  </div>`
}

/** @param {{card: any}} props */
export const Fields = ({ card }) =>
  html`<div class="fields">${card.fields.map((/** @type {any} */ field) => html`<${Field} key=${field.place.join()} field=${field} />`)}</div>`
