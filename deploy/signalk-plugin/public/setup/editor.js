// The YAML file, with the messages of `radsafe check` at their lines.
import { ask, asTheyType, byId, make, reason, say, showPreview } from './common.js'

const LINE_HEIGHT = 20
const editor = byId('text')

/** As it is on disk. */
export const file = { text: '', revision: '' }
/** @type {{line: number, cause: string, fix: string}[]} */
let problems = []

export const refresh = asTheyType(() => ask('check', { text: editor.value }), show, byId('saved'))

export async function open() {
  Object.assign(file, await ask('open'))
  editor.value = file.text
}

/** @param {string} text */
export async function save(text) {
  const { revision, copy } = await ask('save', { text, revision: file.revision })
  // Whatever was typed while it was being saved is kept.
  if (byId('file').hidden) editor.value = text
  Object.assign(file, { text, revision })
  say(byId('saved'), copy ? `Saved. The old file is kept as ${copy}.` : 'Saved.')
  dispatchEvent(new Event('saved'))
}

function numberTheLines() {
  const wrong = new Set(problems.map(({ line }) => line))
  const numbers = editor.value.split('\n').map((_, index) => make('span', { className: wrong.has(index + 1) ? 'wrong' : '' }, `${index + 1}`))
  byId('numbers').replaceChildren(...numbers)
  byId('numbers').scrollTop = editor.scrollTop
}

/** @param {number} line */
function goTo(line) {
  const lines = editor.value.split('\n')
  const start = lines.slice(0, line - 1).reduce((length, each) => length + each.length + 1, 0)
  editor.focus()
  editor.setSelectionRange(start, start + (lines[line - 1] ?? '').length)
  editor.scrollTop = (line - 4) * LINE_HEIGHT
}

/** @param {any} checked */
function show(checked) {
  problems = checked.problems
  numberTheLines()
  byId('problems').replaceChildren(
    ...problems.map(({ line, cause, fix }) => make('button', { onclick: () => goTo(line) }, `Line ${line}: ${cause}\n${fix}`))
  )
  if (!byId('file').hidden) showPreview(checked.preview, problems.length ? 'The drawing is back once the mistakes are mended.' : '')
}

editor.onscroll = () => (byId('numbers').scrollTop = editor.scrollTop)
editor.oninput = () => {
  say(byId('saved'), 'Not saved yet.')
  numberTheLines()
  refresh()
}
byId('save').onclick = () =>
  save(editor.value).catch((error) => {
    const why = problems.length ? 'Mend the lines above first.' : reason(error)
    say(byId('saved'), `Not saved, and the old file is still in force. ${why}`, true)
  })
addEventListener('beforeunload', (event) => editor.value !== file.text && event.preventDefault())
