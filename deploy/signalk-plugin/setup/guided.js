// Follows a commissioning or a search, in which Python asks the owner to do one thing after another.
import { useEffect, useRef, useState } from 'preact/hooks'

import { HelmPage, InView, html } from './parts.js'
import { Refusal, ask, reason, sleep } from './plugin.js'

const POLL_MS = 400
const LOST = 'STOP. This page has lost the server, so nothing is watching the radar for you. Keep clear of it.'
const NOTHING = { running: false, results: [], told: [] }

/** @param {string} job @returns {[any, (body: object) => Promise<void>]} How it stands, and a way to start, answer or stop it. */
export function useGuided(job) {
  const [state, setState] = useState(/** @type {any} */ (NOTHING))
  const sent = useRef(0)

  /** @param {object} body */
  async function step(body) {
    const number = ++sent.current
    try {
      const answer = await ask(job, body)
      if (number === sent.current) setState(answer)
    } catch (error) {
      const wasRefused = error instanceof Refusal && error.status === 409
      setState((/** @type {any} */ before) =>
        before.running && !wasRefused
          ? { ...before, question: undefined, told: [{ text: LOST, urgent: true }] }
          : { ...NOTHING, told: [{ text: reason(error) }] }
      )
    }
  }

  useEffect(() => {
    let following = state.running
    ;(async () => {
      while ((await sleep(POLL_MS), following)) await step({})
    })()
    return () => (following = false)
  }, [state.running])

  const urgent = state.told.filter((/** @type {any} */ each) => each.urgent).length
  useEffect(() => void (urgent && navigator.vibrate?.(2000)), [urgent])
  return [state, step]
}

/** @param {{question: any, step: (body: object) => void}} props */
function Question({ question: { number, text, choices, hint, error }, step }) {
  const [typed, setTyped] = useState('')
  return html`<h2>${text}</h2>
    ${hint && html`<label>${hint}<input value=${typed} onInput=${(/** @type {any} */ event) => setTyped(event.target.value)} /><span class="error">${error}</span></label>`}
    ${choices.map((/** @type {string} */ choice) => html`<button onClick=${() => step({ number, choice, typed })}>${choice}</button>`)}`
}

/** @param {{state: any, step: (body: object) => void}} props */
export const Steps = ({ state: { running, told, question }, step }) =>
  html`<${InView} when=${`${question?.number} ${told.length}`}>
    ${told.map((/** @type {any} */ each) => html`<p class=${each.urgent ? 'result urgent' : ''}>${each.text}</p>${each.helm && html`<${HelmPage} />`}`)}
    ${running &&
    html`<div id="question">
      ${question ? html`<${Question} key=${question.number} question=${question} step=${step} />` : 'Listening. Keep everything as it is.'}
    </div>`}
  <//>`
