// "Where should it ring?", and then the test alarm, which only a person can pass.
import { useEffect, useState } from 'preact/hooks'

import { draft, save } from './draft.js'
import { Field } from './field.js'
import { Action, HelmPage, InView, Manual, Result, html } from './parts.js'
import { ask, sleep } from './plugin.js'

const APP_STORE = '../../admin/#/appstore'
/** The plugin has the monitor read a saved file within a second, and its outputs then connect. */
const IN_FORCE_AFTER_MS = 3000

/** @param {{title: string, plugin: string, enabled?: string[], page: string, children: any}} props */
const ByAPlugin = ({ title, plugin, enabled, page, children }) =>
  html`<h3>${title}</h3>
    <p>
      ${enabled?.includes(plugin)
        ? `${plugin} is enabled. `
        : html`${children} Install ${plugin} from the server's <a href=${APP_STORE} target="_blank">App Store</a>.${' '}`}
      <${Manual} page="ringing.html#${page}">How to set it up<//>
    </p>`

/** @param {{legend: string, name: string, places: Record<string, string>}} props */
const TickBoxes = ({ legend, name, places }) =>
  html`<fieldset>
    <legend>${legend}</legend>
    ${Object.entries(places).map(
      ([value, label]) => html`<label><input type="checkbox" name=${name} value=${value} />${label[0].toUpperCase() + label.slice(1)}</label>`
    )}
  </fieldset>`

/** @param {{ready: boolean}} props */
function TestAlarm({ ready }) {
  const [sending, setSending] = useState(false)
  const [sent, setSent] = useState(/** @type {any} */ (undefined))
  const [judged, setJudged] = useState(/** @type {any[]} */ ([]))

  async function send() {
    setSent(undefined)
    setJudged([])
    // At the press itself, since a browser lets a page sound only after one.
    setSending(true)
    try {
      if (!draft.isSaved) await save()
      await sleep(Math.max(draft.savedAt + IN_FORCE_AFTER_MS - performance.now(), 0))
      setSent(await ask('test-alarm'))
    } finally {
      setSending(false)
    }
  }

  async function finish() {
    const ticked = new FormData(/** @type {HTMLFormElement} */ (document.getElementById('where')))
    setJudged((await ask('test-alarm-answers', { seen: ticked.getAll('seen'), heard: ticked.getAll('heard') })).results)
  }

  return html`<h2>Test it</h2>
    <p>Turn up the volume here. Switch the chartplotter on, and open and touch the helm page on any other phone. The alarm lasts 5 to 10 seconds.</p>
    <${Action} main act=${send} disabled=${!ready}>${draft.isSaved ? 'Send a test alarm' : 'Save, and send a test alarm'}<//>
    ${!ready && html`<span class="help">That needs the monitor to be running. The top of this page says how it stands.</span>`}
    <${InView} id="results" when=${`${sending} ${judged.length}`}>
      ${sending && html`<${HelmPage} />`}
      ${[...(sent?.results ?? []), ...judged].map((each) => html`<${Result} ...${each} />`)}
      ${sent &&
      !judged.length &&
      html`<form id="where">
        <p>Delivered does not mean that anyone noticed. Tick all that apply, or none.</p>
        <${TickBoxes} legend="Where did you see it?" name="seen" places=${sent.seen_on} />
        <${TickBoxes} legend="Where did you hear it?" name="heard" places=${sent.heard_on} />
        <${Action} main act=${finish}>Finish the test<//>
      </form>`}
      ${judged.at(-1)?.verdict === 'PASS' &&
      html`<p>That ends the set-up. Under Boat, measure any zone that is still guessed. Test anything that says Not proved. <a class="button" href="../">Open the helm page</a></p>`}
    <//>`
}

/** @param {{ready: boolean}} props */
export function Ring({ ready }) {
  const [sound, setSound] = useState(/** @type {any} */ ({}))
  useEffect(() => void ask('sound').then(setSound, () => {}), [draft.saved.revision, ready])
  const [plotter, buzzer] = draft.shown.cards?.outputs[0].fields ?? []
  return html`<section>
    <h2>Where should it ring?</h2>
    <p id="silent" class=${sound.fix ? 'notice' : ''}>
      ${sound.fix ? `As it stands, ${sound.detail}. Add at least one of these.` : 'A helm page that is open always sounds the alarm.'}
    </p>
    <h3>On the chartplotter</h3>
    ${plotter && (sound.has_bus || plotter.value)
      ? html`<${Field} field=${plotter} />`
      : html`<p>The server has no NMEA 2000 connection. Add one under its Data Connections, and come back.</p>`}
    <p class="help">Garmin and Raymarine show such alarms. Simrad, B&G and Lowrance do not. <${Manual} page="displays.html#through-the-server">Help<//></p>
    <${ByAPlugin} title="On a phone, even a locked one" plugin="signalk-ntfy" enabled=${sound.plugins} page="a-push-message-to-a-phone">This needs the internet.<//>
    <${ByAPlugin} title="On the Pi's speaker" plugin="signalk-notification-player" enabled=${sound.plugins} page="the-pis-speaker">Plug a speaker into the Pi.<//>
    <h3>On a buzzer</h3>
    ${buzzer && html`<${Field} field=${buzzer} />`}
    <${TestAlarm} ready=${ready} />
  </section>`
}
