// The file's text as it is being changed, and all that Python says of it. Nothing is in force until it is saved.
import { ask } from './plugin.js'

export const draft = {
  /** @type {any} */
  shown: undefined,
  /** As it is on disk. */
  saved: { text: '', revision: '', earlier: /** @type {{number: number, at: number}[]} */ ([]) },
  savedAt: -Infinity,
  onChange: () => {},
  get text() {
    return this.shown?.text ?? ''
  },
  get isSaved() {
    return this.text === this.saved.text
  }
}

let turn = Promise.resolve()

/** In turn, so that each request starts from the text that the last one left. @param {string} job @param {object} [body] */
export function request(job, body = {}) {
  const answered = turn.then(async () => {
    const { text } = draft
    const answer = await ask(job, { text, revision: draft.saved.revision, ...body })
    if ('revision' in answer) {
      if (job !== 'open') draft.savedAt = performance.now()
      draft.saved = answer
    }
    // What has been typed in the editor meanwhile is newer.
    if (draft.text === text) draft.shown = answer
    draft.onChange()
    return answer
  })
  turn = answered.then(
    () => {},
    () => {}
  )
  return answered
}

/** @param {string} text */
export function type(text) {
  draft.shown = { ...draft.shown, text }
  draft.onChange()
}

addEventListener('beforeunload', (event) => draft.isSaved || event.preventDefault())
