// The file's text as it is being changed, and all that Python says of it. Nothing is in force until it is saved.
import { kept } from './kept.js'
import { ask, reason } from './plugin.js'

/** These put in what has been typed. */
const TAKE_THE_TYPED = ['check', 'change', 'use', 'mend']
const WRITE = ['save', 'restore']

/** @typedef {{value: string | boolean, isDone: boolean, why?: string, isAMistake?: boolean, wasNotSent?: boolean}} Typed */

export const draft = {
  /** @type {any} */
  shown: undefined,
  /** As it is on disk. */
  saved: { text: '', revision: '', earlier: /** @type {{number: number, at: number}[]} */ ([]) },
  savedAt: -Infinity,
  /** @type {Map<string, Typed>} By the field's place. Each stays here, and on the screen, until it is in the text. */
  typed: new Map(),
  /** How many drags and changes are on their way. */
  underWay: 0,
  /** @type {{text: string, over: string} | undefined} A save that had no answer, so the file may or may not hold its text. `over` was on the screen. */
  unconfirmed: undefined,
  wasChangedElsewhere: false,
  onChange: () => {},
  get text() {
    return this.shown?.text ?? ''
  },
  get isSaved() {
    const isInDoubt = this.underWay > 0 || this.unconfirmed !== undefined || this.wasChangedElsewhere
    return this.text === this.saved.text && !this.typed.size && !isInDoubt
  }
}

function changed() {
  const text = draft.text === draft.saved.text ? undefined : draft.text
  kept.set('draft', draft.isSaved ? undefined : { text, revision: draft.saved.revision, typed: [...draft.typed] })
  draft.onChange()
}

let turn = Promise.resolve()

/** So that each request starts from the text that the last one left. @template T @param {() => Promise<T>} work */
function inTurn(work) {
  const done = turn.then(work).finally(changed)
  turn = done.then(
    () => {},
    () => {}
  )
  return done
}

/** @param {number} by */
export function noteUnderWay(by) {
  draft.underWay += by
  changed()
}

/** @param {string} job @param {any} [body] */
export function request(job, body = {}) {
  const count = job === 'check' ? 0 : 1
  noteUnderWay(count)
  return inTurn(() => send(job, body).finally(() => (draft.underWay -= count)))
}

/** @param {string} job @param {any} body */
async function send(job, body) {
  const { text } = draft
  const discards = job === 'open' || job === 'restore'
  const sent = [...draft.typed].filter(([, each]) => discards || (TAKE_THE_TYPED.includes(job) && (each.isDone || body.is_final)))
  const typed = sent.map(([key, each]) => [JSON.parse(key), each.value])
  const answer = await ask(job, { text, revision: draft.saved.revision, typed, ...body }).catch((failure) => {
    if (failure.status !== 409) {
      if (WRITE.includes(job)) draft.unconfirmed = { text: body.text ?? text, over: text }
      for (const [, each] of discards ? [] : sent) Object.assign(each, { why: reason(failure), isAMistake: true, wasNotSent: true })
    }
    throw failure
  })
  if ('revision' in answer) {
    if (job !== 'open') draft.savedAt = performance.now()
    noteTheFile(answer)
  }
  // What has been typed in the editor meanwhile is newer.
  if (draft.text === text) show(answer, discards || answer.refused ? sent : [])
  return answer
}

/** @param {any} file */
function noteTheFile(file) {
  Object.assign(draft, { saved: file, unconfirmed: undefined, wasChangedElsewhere: false })
}

/** @returns {Map<string, unknown>} What each field holds in the text. */
function values() {
  const cards = Object.values(draft.shown?.cards ?? {}).flat()
  const fields = cards.flatMap((card) => [card, ...card.inputs]).flatMap((card) => card.fields)
  return new Map(fields.map((field) => [JSON.stringify(field.place), field.value]))
}

/** @param {any} answer @param {[string, Typed][]} sent */
function show(answer, sent) {
  const before = values()
  draft.shown = answer
  const after = values()
  for (const [key, each] of sent.filter(([key, each]) => draft.typed.get(key) === each)) {
    const refusal = answer.refused?.find((/** @type {any} */ { place }) => JSON.stringify(place) === key)
    // A figure that was refused gives way to a drag.
    if (!refusal || after.get(key) !== before.get(key)) draft.typed.delete(key)
    else Object.assign(each, { why: refusal.why, isAMistake: refusal.is_a_mistake, wasNotSent: false })
  }
  for (const key of answer.cards ? [...draft.typed.keys()] : []) if (!after.has(key)) draft.typed.delete(key)
}

/** With whatever this tab had not saved when it was left. */
export async function open() {
  const left = kept.get('draft')
  await inTurn(async () => {
    const file = await ask('open')
    const { text = file.text, revision, typed } = left ?? {}
    draft.shown = text === file.text ? file : await ask('check', { text })
    draft.typed = new Map(typed)
    for (const each of draft.typed.values()) Object.assign(each, { isDone: true, wasNotSent: true })
    noteTheFile(file)
    if (text !== file.text && revision !== file.revision) Object.assign(draft, { saved: { ...file, revision }, wasChangedElsewhere: true })
  }).catch((failure) => {
    kept.set('draft', left)
    throw failure
  })
}

/** Catches up after a drop in the network, or a change that was made elsewhere. @param {string} revision The file's. */
export async function catchUp(revision) {
  if ([...draft.typed.values()].some((each) => each.wasNotSent)) await request('check')
  if (draft.unconfirmed === undefined && (revision === draft.saved.revision || draft.wasChangedElsewhere)) return
  await inTurn(async () => {
    const file = await ask('open')
    const ours = draft.unconfirmed?.text === file.text ? draft.unconfirmed : undefined
    if ([ours?.over ?? draft.saved.text, file.text].includes(draft.text)) show(file, [])
    else if (!ours && file.revision !== draft.saved.revision) {
      Object.assign(draft, { unconfirmed: undefined, wasChangedElsewhere: true })
      return
    }
    noteTheFile(file)
  })
}

export async function save() {
  const { problems } = await request('check', { is_final: true })
  const isRefused = [...draft.typed.values()].some((each) => each.why)
  if (problems.length || isRefused) throw new Error('Not saved, and the old file is still in force. Mend what is marked under Boat, Ringing or File.')
  await request('save')
}

/** @param {unknown[]} place @param {string | boolean} value */
export function typeInAField(place, value) {
  const key = JSON.stringify(place)
  draft.typed.delete(key) // They go in in the order in which they were typed.
  draft.typed.set(key, { value, isDone: false })
  changed()
}

/** @param {unknown[]} place */
export function leaveAField(place) {
  const typed = draft.typed.get(JSON.stringify(place))
  if (!typed || typed.isDone) return
  typed.isDone = true
  request('check').catch(() => {}) // The field shows why.
}

/** @param {string} text */
export function typeInTheEditor(text) {
  draft.shown = { ...draft.shown, text }
  changed()
}

addEventListener('beforeunload', (event) => draft.isSaved || event.preventDefault())
