// The questions of `radsafe init`. Python says which there are, and what each answer makes of the boat.
import { ask, asTheyType, byId, make, reason, say, showPreview } from './common.js'
import { file, save } from './editor.js'

/** @type {Record<string, string>} */
const answers = {}
/** @type {Map<string, {label: HTMLElement, prompt: HTMLElement, input: HTMLInputElement | HTMLSelectElement, error: HTMLElement}>} */
const rows = new Map()
/** @type {object | undefined} What the server knows of the boat. */
let known
let triedToSave = false

const request = () => ask('form', { answers, known })
export const refresh = asTheyType(request, show, byId('created'))

/** @param {any} field */
function addRow({ key, choices, suggestions }) {
  const options = (choices ?? []).map((/** @type {any} */ each) => make('option', { value: each.value }, each.label))
  const unchosen = make('option', { value: '', disabled: true }, 'Choose')
  const input = choices ? make('select', { name: key }, unchosen, ...options) : make('input', { name: key })
  const [prompt, error] = [make('span'), make('span', { className: 'error' })]
  const label = make('label', {}, prompt, input, error)
  if (suggestions) {
    input.setAttribute('list', `${key}-list`)
    label.append(make('datalist', { id: `${key}-list` }, ...suggestions.map((/** @type {string} */ value) => make('option', { value }))))
  }
  input.oninput = () => {
    answers[key] = input.value
    refresh()
  }
  const row = { label, prompt, input, error }
  rows.set(key, row)
  return row
}

/** @param {any} form */
function show(form) {
  known = form.known
  const keys = form.fields.map((/** @type {any} */ field) => field.key)
  rows.forEach(({ label }, key) => keys.includes(key) || label.remove())
  form.fields.forEach((/** @type {any} */ field, /** @type {number} */ index) => {
    const { label, prompt, input, error } = rows.get(field.key) ?? addRow(field)
    // Moving a row would take the cursor out of it.
    const there = byId('questions').children[index]
    if (there !== label) byId('questions').insertBefore(label, there ?? null)
    prompt.textContent = field.prompt
    if (!(field.key in answers)) input.value = field.default
    if (input instanceof HTMLInputElement) input.placeholder = field.default
    error.textContent = field.error || (field.missing && triedToSave ? 'This is needed.' : '')
    input.setAttribute('aria-invalid', String(Boolean(error.textContent)))
  })
  if (form.complete) say(byId('created'), '')
  byId('replaces').hidden = !file.revision
  const problems = form.problems.map((/** @type {any} */ each) => each.cause).join(' ')
  const unfinished = form.preview ? 'Examples stand in for what you have not answered.' : 'The drawing appears once the radar is named.'
  if (!byId('boat').hidden) showPreview(form.preview, problems || (form.complete ? '' : unfinished))
}

/** @param {() => void} next */
export function whenSaved(next) {
  byId('questions').onsubmit = (event) => event.preventDefault()
  byId('create').onclick = async () => {
    triedToSave = true
    try {
      const form = await request()
      show(form)
      if (!form.complete) {
        say(byId('created'), 'Some answers are missing or wrong.', true)
        return /** @type {HTMLElement} */ (document.querySelector('[aria-invalid=true]')).focus()
      }
      await save(form.text)
      next()
    } catch (error) {
      say(byId('created'), reason(error), true)
    }
  }
}
