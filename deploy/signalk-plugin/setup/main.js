// The set-up's frame: how the plugin stands, the screens, and saving. Python decides all that they show.
import { render } from 'preact'
import { useEffect, useLayoutEffect, useReducer, useState } from 'preact/hooks'

import { Boat } from './boat.js'
import { Check } from './check.js'
import { draft, open, request, save } from './draft.js'
import { File } from './file.js'
import { followForEver, guided } from './guided.js'
import { Action, Manual, html } from './parts.js'
import { Refusal, approveTheMonitor, ask, reason, sleep } from './plugin.js'
import { Questions } from './questions.js'
import { Ring } from './ring.js'
import { TestView } from './test-view.js'

const POLL_MS = 1000
const LOG_IN = '../../admin/#/login'
const SCREENS = { boat: 'Boat', ring: 'Ringing', check: 'Check', file: 'File' }

/** The helm page keeps its choice in the same place. */
function Theme() {
  const [theme, setTheme] = useState(localStorage.getItem('theme') ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'night' : 'day'))
  document.documentElement.className = theme
  const other = theme === 'night' ? 'day' : 'night'
  function change() {
    localStorage.setItem('theme', other)
    setTheme(other)
  }
  return html`<button onClick=${change}>${other === 'day' ? 'Day' : 'Night'}</button>`
}

/** @returns {{text: string, trouble?: boolean, needs?: 'log in' | 'approval'}} */
function usePluginState() {
  const [state, setState] = useState(/** @type {ReturnType<typeof usePluginState>} */ ({ text: 'Asking the plugin.' }))
  async function poll() {
    try {
      const { status, trouble } = await ask('state')
      if (!draft.shown) await open()
      if (!draft.saved.revision) setState({ text: 'Nobody is being watched yet.', trouble: true })
      else if (status.startsWith('Approve')) setState({ text: 'The monitor needs your approval, to read the boat and to raise alarms on the server.', trouble: true, needs: 'approval' })
      else setState({ text: status, trouble: Boolean(trouble) })
    } catch (error) {
      setState({ text: reason(error), trouble: true, needs: error instanceof Refusal && error.status === 401 ? 'log in' : undefined })
    }
    sleep(POLL_MS).then(poll)
  }
  useEffect(() => void poll(), [])
  return state
}

const Saving = () =>
  html`<div id="saving" class=${draft.isSaved ? '' : 'unsaved'} role="region" aria-label="Saving">
    ${draft.wasChangedElsewhere && html`<span class="error">The file has been changed elsewhere. Note your changes, discard them, and make them again.</span>`}
    <span id="saved" role="status">${draft.isSaved ? 'Everything is saved.' : 'Not saved yet.'}</span>
    <${Action} key="${draft.saved.revision} ${draft.shown.problems.length > 0} ${draft.isSaved}" main act=${save}>Save<//>
    ${!draft.isSaved && html`<${Action} act=${() => request('open')}>Discard<//>`}
  </div>`

function SetUp() {
  const [, redraw] = useReducer((/** @type {number} */ count) => count + 1, 0)
  draft.onChange = () => redraw(undefined)
  const { text, trouble, needs } = usePluginState()
  const [screen, setScreen] = useState(location.hash.slice(1) in SCREENS ? location.hash.slice(1) : 'boat')

  /** @param {string} to */
  function go(to) {
    history.replaceState(null, '', `#${to}`)
    setScreen(to)
  }

  const hasFile = Boolean(draft.saved.revision)
  useLayoutEffect(() => void scrollTo(0, 0), [screen, hasFile])
  const shown = {
    boat: html`<${Boat} next=${() => go('ring')} />`,
    ring: html`<${Ring} ready=${text === 'Monitoring'} />`,
    check: html`<${Check} />`,
    file: html`<${File} />`
  }[screen]
  return html`<header>
      <h1>Radar safety: set-up</h1>
      <${Theme} /><a class="button" href="../">Helm page</a>
    </header>
    <div id="state" class=${trouble ? 'trouble' : ''} role="status">
      ${text}${needs === 'log in' && html`<a class="button" href=${LOG_IN} target="_blank">Log in</a>`}
      ${needs === 'approval' && html`<${Action} main act=${approveTheMonitor}>Approve it<//>`}
    </div>
    ${guided.isAnOlderProgram && html`<p class="notice">The upgrade has not finished. Until it has, make your changes under File.</p>`}
    <${TestView} />
    ${hasFile &&
    html`<nav>${Object.entries(SCREENS).map(([key, label]) => html`<button aria-current=${key === screen} onClick=${() => go(key)}>${label}</button>`)}</nav>`}
    <main>${draft.shown && (hasFile ? shown : html`<${Questions} />`)}</main>
    <footer>An aid only. Always switch the radar off before going aloft. <${Manual} page="index.html">The manual<//></footer>
    ${hasFile && (screen !== 'check' || !draft.isSaved) && html`<${Saving} />`}`
}

render(html`<${SetUp} />`, document.body)
followForEver()
