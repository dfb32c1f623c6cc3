// Doctor, commissioning and the report.
import { useEffect, useState } from 'preact/hooks'

import { draft, request } from './draft.js'
import { Steps, useGuided } from './guided.js'
import { Action, InView, Manual, Result, html } from './parts.js'
import { ask } from './plugin.js'

/** @param {{result: any, index: number, run: string, canApply: boolean}} props */
function Judged({ result, index, run, canApply }) {
  const [applied, setApplied] = useState(false)
  const apply = () => request('apply', { index, run }).then(() => setApplied(true))
  const action = applied ? html`<b>Applied and saved. Commission again, to prove it.</b>` : html`<${Action} main act=${apply} disabled=${!canApply}>Apply<//>`
  return html`<${Result} ...${result}>${result.yaml && html`<pre>${result.yaml}</pre>${action}`}<//>`
}

async function report() {
  const href = URL.createObjectURL(new Blob([(await ask('report')).html], { type: 'text/html' }))
  return html`<p class="buttons">
    <a class="button" href=${href} target="_blank">Open it, to print</a><a class="button" href=${href} download="radar-report.html">Save it</a>
  </p>`
}

const doctor = async () => (await ask('doctor')).results.map((/** @type {any} */ each) => html`<${Result} ...${each} />`)
const pin = async () => html`<p class="result">The PIN is ${(await ask('pin')).pin}.</p>`

export function Check() {
  const [state, step] = useGuided('commission')
  const [other, setOther] = useState(/** @type {any} */ (undefined))
  // One may have been under way, or have ended, before this page was opened.
  useEffect(() => void step({}), [])
  const { run, running, results, outcome } = state

  /** @param {string} label @param {() => Promise<unknown>} act @param {any} text */
  const offer = (label, act, text) => html`<div class="test"><${Action} act=${act} disabled=${!draft.isSaved}>${label}<//><p>${text}</p></div>`
  /** @param {() => Promise<unknown>} find */
  const showing = (find) => async () => {
    setOther('Working. That takes a few seconds.')
    setOther(await find().finally(() => setOther('')))
  }
  function commission() {
    setOther(undefined)
    return step({ do: 'start' })
  }

  return html`<section>
    ${!draft.isSaved && html`<p class="notice">These use the saved file. Save your changes first.</p>`}
    ${!running &&
    html`${offer('Check the links', showing(doctor), 'Switch the radar on to standby, and wake the tags. This tries the server, each sensor and the bus.')}
    ${offer('Commission', commission, html`In about ten minutes, this proves that each input means what the file says. <${Manual} page="commissioning.html">Help<//>`)}
    ${offer('Get the report', showing(report), 'It has a survey to print, and a notice to post aboard.')}
    ${offer('Show the PIN', showing(pin), "The buttons on a plotter's tile ask for it.")}`}
    <${InView} id="results" when=${other ?? outcome?.summary}>
      ${other ??
      html`${results.map(
        (/** @type {any} */ result, /** @type {number} */ index) =>
          html`<${Judged} key="${run} ${index}" result=${result} index=${index} run=${run} canApply=${!running && draft.isSaved} />`
      )}
      ${outcome && html`<div class="result ${outcome.failed ? 'FAIL' : ''}"><b>${outcome.summary}</b></div>`}`}
    <//>
    <${Steps} state=${state} step=${step} />
    ${running && html`<button onClick=${() => step({ do: 'stop' })}>Stop commissioning</button>`}
  </section>`
}
