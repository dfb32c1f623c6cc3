// Shows the plugin's state, and the three screens once Python is there to answer them.
import { Refusal, ask, byId, make, reason } from './common.js'
import * as editor from './editor.js'
import * as form from './form.js'
import * as tests from './tests.js'

const POLL_MS = 1000
const LINKS = { logIn: ['Log in', '../../admin/#/login'], approve: ['Approve it', '../../admin/#/security/access/requests'] }
const tabs = [...document.querySelectorAll('nav button')].map((each) => /** @type {HTMLElement} */ (each))
let opened = false
let stated = ''

/** @param {string | undefined} screen */
function go(screen) {
  for (const tab of tabs) {
    tab.setAttribute('aria-current', String(tab.dataset.screen === screen))
    byId(tab.dataset.screen ?? '').hidden = tab.dataset.screen !== screen
  }
  byId('preview').replaceChildren()
  byId('preview').hidden = screen === 'tests'
  scrollTo(0, 0)
  if (screen === 'boat') form.refresh()
  if (screen === 'file') editor.refresh()
  sayWhatWouldRing()
}

async function sayWhatWouldRing() {
  // With no file, or a mistake in it, there is something more pressing to say.
  const { detail, fix } = editor.file.revision ? await ask('sound').catch(() => ({})) : {}
  byId('silent').textContent = `As it stands, ${detail}. ${fix}`
  byId('silent').hidden = !fix
}

/** @param {string} text @param {boolean} trouble @param {string[]} [link] */
function showState(text, trouble, link) {
  if (text === stated) return
  stated = text
  byId('state').className = trouble ? 'trouble' : ''
  byId('state').replaceChildren(text, link ? make('a', { className: 'button', href: link[1], target: '_blank' }, link[0]) : '')
}

async function poll() {
  try {
    const { status, trouble } = await ask('state')
    if (!opened) {
      await editor.open()
      opened = true
      document.querySelectorAll('nav, main').forEach((each) => each.removeAttribute('hidden'))
      go(editor.file.revision ? 'file' : 'boat')
      tests.follow()
    }
    const text = editor.file.revision ? status : 'Nobody is being watched yet. Describe the boat, and save.'
    showState(text, Boolean(trouble), status.startsWith('Approve') ? LINKS.approve : undefined)
  } catch (error) {
    showState(reason(error), true, error instanceof Refusal && error.status === 401 ? LINKS.logIn : undefined)
  }
  setTimeout(poll, POLL_MS)
}

tabs.forEach((tab) => (tab.onclick = () => go(tab.dataset.screen)))
addEventListener('saved', sayWhatWouldRing)
form.whenSaved(() => go('file'))
poll()
