// Shows the search or the test, in a dialog or as a line at the top of every screen.
import { useEffect, useRef, useState } from 'preact/hooks'

import { draft, request, save } from './draft.js'
import { guided, noteItWasRead, showTheTest, start, step, stop } from './guided.js'
import { Action, HelmPage, InView, Manual, Result, html } from './parts.js'

const VIBRATE_MS = 2000

function Warning() {
  const { warning } = guided
  useEffect(() => void (warning && navigator.vibrate?.(VIBRATE_MS)), [warning])
  return warning && html`<div class="result urgent" role="alert"><p>${warning}</p><${Action} act=${noteItWasRead}>I have read this<//></div>`
}

/** @param {{question: any}} props */
function Question({ question: { number, text, choices, hint, error } }) {
  const [where, setWhere] = useState('')
  return html`<h2>${text}</h2>
    ${hint && html`<label>${hint}<input value=${where} onInput=${(/** @type {any} */ event) => setWhere(event.target.value)} /><span class="error">${error}</span></label>`}
    ${choices.map((/** @type {string} */ choice) => html`<${Action} act=${() => step('answer', { number, choice, where })}>${choice}<//>`)}`
}

/** @param {{finding: any, number: number}} props */
function Judged({ finding, number }) {
  const { run, running, kind, place, is_ours: isOurs } = guided.state
  const [isApplied, setApplied] = useState(false)
  // What a new tag's test has measured is no correction, and needs no consent.
  const isMeasured = Boolean(finding.yaml) && kind === 'tag' && finding.verdict !== 'FAIL'
  const apply = () => request('mend', { run, number }).then(() => setApplied(true))
  useEffect(() => void (isMeasured && isOurs && apply().catch(() => {})), [])

  async function applyAndGoOn() {
    const wasSaved = draft.isSaved
    await apply()
    if (wasSaved) await save()
    if (kind !== 'commission' && finding.verdict === 'FAIL' && !finding.removes && place[0] !== 'people') await start('test', place)
  }

  const done = finding.removes ? 'Removed.' : isMeasured ? 'It is on its card.' : 'Applied. Its card says whether it must be tested again.'
  return html`<${Result} ...${finding}>
    ${finding.yaml && !finding.removes && html`<details><summary>The change to the file</summary><pre>${finding.yaml}</pre></details>`}
    ${finding.yaml && html`<p>${isApplied ? html`<b>${done}</b>` : html`<${Action} main act=${applyAndGoOn} disabled=${running}>${finding.removes ? 'Remove' : 'Apply'}<//>`}</p>`}
  <//>`
}

function Found() {
  const { run, found } = guided.state
  return html`<p>${found.length > 1 ? 'Pick the right one. The likeliest is first.' : 'Is this the one?'} Its test follows at once.</p>
    ${found.map(
      (/** @type {any} */ each, /** @type {number} */ number) =>
        html`<div class="result found">
          <p><b>${each.title}</b><br />${each.detail}</p>
          <${Action} main act=${() => request('use', { run, number }).then(() => step('follow'))}>Use this<//>
        </div>`
    )}`
}

function Dialog() {
  const { run, title, kind, place, running, findings, told, question, found, outcome, is_ours: isOurs } = guided.state
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null))
  useEffect(() => dialog.current?.showModal(), [])
  const wasAdded = place.length > 2
  const isProved = !running && findings.length > 0 && findings.every((/** @type {any} */ each) => each.verdict === 'PASS')
  // The new input's card then says so.
  useEffect(() => void (isProved && wasAdded && kind !== 'test' && !guided.warning && showTheTest(false)), [isProved])

  return html`<dialog ref=${dialog} aria-labelledby="test-title" onClose=${() => showTheTest(false)}>
    <h2 id="test-title">${title}</h2>
    <div id="findings">
      ${findings.map((/** @type {any} */ each, /** @type {number} */ number) => html`<${Judged} key="${run} ${number}" finding=${each} number=${number} />`)}
      ${outcome && (wasAdded || kind === 'commission') && html`<div class="result ${outcome.failed ? 'FAIL' : ''}"><b>${outcome.summary}</b></div>`}
    </div>
    ${found.length > 0 && (isOurs ? html`<${Found} />` : html`<p>The other screen is choosing from what was found.</p>`)}
    <${InView} when=${`${question?.number} ${told.length} ${running} ${guided.warning}`}>
      <${Warning} />
      ${told.map((/** @type {any} */ each) => html`<p class=${each.urgent ? 'result urgent' : ''}>${each.text}</p>${each.helm && html`<${HelmPage} />`}`)}
      ${running && !found.length && !guided.lostDuring &&
      html`<div id="question">
        ${question ? html`<${Question} key="${run} ${question.number}" question=${question} />` : 'Listening. Keep everything as it is until you are asked.'}
      </div>`}
    <//>
    <p class="buttons">
      ${running && html`<${Action} act=${stop}>Stop<//>`}
      ${!running && !isProved && kind !== 'commission' && html`<${Action} act=${() => start(wasAdded ? 'test' : kind, place)}>Try again<//>`}
      ${(!running || !isOurs || guided.lostDuring) && html`<button onClick=${() => showTheTest(false)}>Close</button>`}
      <${Manual} page="commissioning.html">Help<//>
    </p>
  </dialog>`
}

export function TestView() {
  const { running, title, is_ours: isOurs } = guided.state
  if (guided.isOpen) return html`<${Dialog} />`
  return (
    (running || guided.warning) &&
    html`<div id="running">
      <${Warning} />
      ${running && html`<p class="buttons notice" role="status">${title} is under way${isOurs ? '' : ' on another screen'}. <button onClick=${() => showTheTest(true)}>Show it</button></p>`}
    </div>`
  )
}
