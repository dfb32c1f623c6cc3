// The questions of `radsafe init`, for a boat that has no file yet. Python says which there are.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'

import { request } from './draft.js'
import { kept } from './kept.js'
import { Action, Manual, Preview, html } from './parts.js'
import { ask, reason } from './plugin.js'

const TYPING_PAUSE_MS = 250
const LISTEN_EVERY_MS = 1500

/** @param {{field: any, answer?: string, insist: boolean, onAnswer: (text: string) => void}} props */
function Question({ field, answer, insist, onAnswer }) {
  const { key, prompt, choices, suggestions } = field
  const error = field.error || (field.missing && insist ? 'This is needed.' : '')
  const shared = {
    name: key,
    value: answer ?? field.default,
    'aria-invalid': Boolean(error),
    onInput: (/** @type {any} */ event) => onAnswer(event.target.value)
  }
  return html`<label>
    ${prompt}
    ${choices
      ? html`<select ...${shared}>
          <option value="" disabled>Choose</option>
          ${choices.map((/** @type {any} */ each) => html`<option value=${each.value}>${each.label}</option>`)}
        </select>`
      : html`<input ...${shared} placeholder=${field.default} list=${suggestions && `${key}-list`} />`}
    ${suggestions && html`<datalist id="${key}-list">${suggestions.map((/** @type {string} */ each) => html`<option value=${each} />`)}</datalist>`}
    <span class="error">${error}</span>
  </label>`
}

/** One radar's figures must not be kept for another. @param {Record<string, string>} answers @param {any} field @param {string} text */
function withAnswer(answers, field, text) {
  /** @param {string} name */
  const folded = (name) => name.toLowerCase().replace(/\s/g, '')
  const cleared = folded(text) === folded(answers[field.key] ?? field.default) ? [] : (field.clears ?? [])
  return { ...Object.fromEntries(Object.entries(answers).filter(([key]) => !cleared.includes(key))), [field.key]: text }
}

export function Questions() {
  const [answers, setAnswers] = useState(/** @type {Record<string, string>} */ (kept.get('answers') ?? {}))
  useLayoutEffect(() => kept.set('answers', answers), [answers])
  const [form, setForm] = useState(/** @type {any} */ (undefined))
  const [insist, setInsist] = useState(false)
  const [failure, setFailure] = useState('')
  /** What the server knows of the boat need be asked only once. */
  const isFirst = useRef(true)
  /** The radars on the network. One may be heard at any time, and the questions then change. */
  const [heard, setHeard] = useState('')

  useEffect(() => {
    const listen = () => document.hidden || ask('heard', {}).then((answer) => setHeard(answer.heard), () => {})
    const timer = setInterval(listen, LISTEN_EVERY_MS)
    return () => clearInterval(timer)
  }, [])

  async function fillIn() {
    const filled = await ask('form', { answers, is_first: isFirst.current })
    isFirst.current = false
    return filled
  }

  useEffect(() => {
    let isLatest = true
    const timer = setTimeout(async () => {
      const filled = await fillIn().catch((error) => setFailure(reason(error)))
      if (!filled || !isLatest) return
      setForm(filled)
      setFailure('')
    }, TYPING_PAUSE_MS)
    return () => {
      isLatest = false
      clearTimeout(timer)
    }
  }, [answers, heard])

  async function save() {
    const filled = await fillIn()
    setForm(filled)
    setInsist(true)
    if (filled.complete) return request('save', { text: filled.text }).then(() => kept.set('answers', undefined))
    setTimeout(() => /** @type {HTMLElement | null} */ (document.querySelector('[aria-invalid=true]'))?.focus(), 50)
    throw new Error('Some answers are missing or wrong.')
  }

  if (!form) return html`<section>${failure || 'Asking the server what it knows of the boat.'}</section>`
  const problems = form.mistakes?.join(' ')
  const unfinished = form.preview ? 'Examples stand in for what you have not answered.' : 'The drawing appears once the radar is named.'
  return html`<section>
      <p>Describe the boat and one radar. Afterwards you can add the radar's breaker, gates, tags and more radars. <${Manual} page="owners-guide.html#setting-it-up">Help<//></p>
      <form id="questions" noValidate onSubmit=${(/** @type {Event} */ event) => event.preventDefault()}>
        ${form.fields.map(
          (/** @type {any} */ field) =>
            html`<${Question}
              key=${field.key}
              field=${field}
              answer=${answers[field.key]}
              insist=${insist}
              onAnswer=${(/** @type {string} */ text) => setAnswers((before) => withAnswer(before, field, text))}
            />`
        )}
      </form>
      <${Action} main act=${save}>Save and start monitoring<//>
      <span class="error">${failure}</span>
    </section>
    <${Preview} preview=${form.preview} caveat=${problems || (form.complete ? '' : unfinished)} />`
}
