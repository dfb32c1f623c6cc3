// Follows the one search or test that Python runs, whichever screen or device started it.
import { catchUp, draft, request } from './draft.js'
import { kept } from './kept.js'
import { ask, sleep } from './plugin.js'

const POLL_MS = 1000
const RUNNING_POLL_MS = 400
const LOST_AFTER_MS = 5000
const LOST = 'STOP. This page has lost the server, so nothing is watching the radar for you. Keep clear of it.'

const screen = kept.get('screen') ?? Math.random().toString(36).slice(2)
kept.set('screen', screen)

export const guided = {
  /** @type {any} As Python last told it. */
  state: { run: '', running: false, warning: '', findings: [], told: [], found: [], place: [] },
  isOpen: false,
  /** The run that was under way when this page lost the server. */
  lostDuring: '',
  /** After a failed upgrade, an earlier release answers. */
  isAnOlderProgram: false,
  get warning() {
    return this.state.warning || (this.lostDuring && LOST)
  }
}

let [sent, newest] = [0, 0]

/** @param {string} job @param {object} [body] @param {number} [withinMs] */
export async function step(job, body = {}, withinMs) {
  const number = ++sent
  const before = guided.state
  const state = await ask(job, { screen, run: before.run, ...body }, withinMs)
  if (number < newest) return state
  newest = number
  const hasEnded = guided.state.running && !state.running
  // Another screen's questions must not take the place of this one's.
  if (state.run !== guided.state.run) guided.isOpen = state.is_ours && (state.running || guided.isOpen)
  guided.lostDuring = guided.lostDuring === state.run || state.warning ? '' : guided.lostDuring
  guided.state = state
  draft.onChange()
  if (hasEnded) request('check').catch(() => {}) // For what the cards say of each input's test.
  return state
}

/** @param {string} job @param {object} body */
async function afterAsking(job, body) {
  const { must_ask: mustAsk, title } = await step(job, body)
  const question = `${title} was started on another screen, and someone may be at the radar for it. Stop it?`
  if (mustAsk && confirm(question)) await step(job, { ...body, interrupt: true })
}

/** @param {string} kind @param {unknown[]} [place] */
export async function start(kind, place = []) {
  await request('check') // A value that has just been typed must reach the text first.
  await afterAsking('start', { kind, place, text: draft.text })
}

export const stop = () => afterAsking('stop', {})

export async function noteItWasRead() {
  if (guided.state.warning) await step('read', { text: guided.state.warning })
  guided.lostDuring = ''
  draft.onChange()
}

/** @param {boolean} isOpen */
export function showTheTest(isOpen) {
  guided.isOpen = isOpen
  draft.onChange()
}

export async function followForEver() {
  /** @type {unknown} It is not waited for, since a warning must not queue behind a save that hangs. */
  let catchingUp
  for (;;) {
    try {
      if (draft.shown && (guided.state.running || !document.hidden)) {
        const { revision } = await step('follow', {}, LOST_AFTER_MS)
        catchingUp ??= Promise.allSettled([catchUp(revision)]).then(() => (catchingUp = undefined))
      }
    } catch (/** @type {any} */ failure) {
      guided.isAnOlderProgram = failure.status === 404
      if (guided.state.running) guided.lostDuring = guided.state.run
      draft.onChange()
    }
    await sleep(guided.state.running ? RUNNING_POLL_MS : POLL_MS)
  }
}
