// Doctor, commissioning and the report.
import { useState } from 'preact/hooks'

import { draft } from './draft.js'
import { guided, showTheTest, start } from './guided.js'
import { Action, InView, Manual, Result, html } from './parts.js'
import { ask } from './plugin.js'

async function report() {
  const href = URL.createObjectURL(new Blob([(await ask('report')).html], { type: 'text/html' }))
  return html`<p class="buttons">
    <a class="button" href=${href} target="_blank">Open it, to print</a><a class="button" href=${href} download="radar-report.html">Save it</a>
  </p>`
}

const doctor = async () => (await ask('doctor')).results.map((/** @type {any} */ each) => html`<${Result} ...${each} />`)
const pin = async () => html`<p class="result">The PIN is ${(await ask('pin')).pin}.</p>`

export function Check() {
  const [shown, setShown] = useState(/** @type {any} */ (undefined))
  const { kind, run, running } = guided.state

  /** @param {string} label @param {() => Promise<unknown>} act @param {any} text */
  const offer = (label, act, text) => html`<div class="test"><${Action} act=${act} disabled=${!draft.isSaved}>${label}<//><p>${text}</p></div>`
  /** @param {() => Promise<unknown>} find */
  const showing = (find) => async () => {
    setShown('Working. That takes a few seconds.')
    setShown(await find().finally(() => setShown('')))
  }

  return html`<section>
    ${!draft.isSaved && html`<p class="notice">These use the saved file. Save your changes first.</p>`}
    ${offer('Check the links', showing(doctor), 'Switch the radar on to standby, and wake the tags. This tries the server, each sensor and the bus.')}
    ${offer('Commission', () => start('commission'), html`This tests each input in turn, and then the alarm. It takes about ten minutes. <${Manual} page="commissioning.html">Help<//>`)}
    ${offer('Get the report', showing(report), 'It has a survey to print, and a notice to post aboard.')}
    ${offer('Show the PIN', showing(pin), "The buttons on a plotter's tile ask for it.")}
    ${run && !running && kind === 'commission' && html`<button onClick=${() => showTheTest(true)}>Show what commissioning found</button>`}
    <${InView} id="results" when=${shown}>${shown}<//>
  </section>`
}
