// Doctor, the test alarm, commissioning and the report.
import { ask, byId, make, reason } from './common.js'

const POLL_MS = 400
const LOST = 'STOP. This page has lost the server, so nothing is watching the radar for you. Keep clear of it.'
const results = byId('results')
let shown = ''

/** @param {any} each A result, or something that is told. */
function row({ verdict, what, detail, fix, yaml, text, urgent }) {
  if (!verdict) return make('p', { className: urgent ? 'result urgent' : '' }, text)
  const heading = verdict === 'DELIVERED' ? `Delivered to ${what}: ` : `${verdict} ${what}: `
  const parts = [make('b', {}, heading), detail, fix ? `\n${fix}` : '']
  return make('div', { className: `result ${verdict}` }, ...parts, yaml ? make('pre', {}, yaml) : '')
}

/** @param {string} id @param {string} meanwhile @param {(answer: any) => Node[]} outcome */
function offer(id, meanwhile, outcome) {
  byId(id).onclick = async () => {
    byId(id).disabled = true
    results.replaceChildren(meanwhile)
    byId('question').replaceChildren()
    try {
      results.replaceChildren(...outcome(await ask(id)))
    } catch (error) {
      results.replaceChildren(make('p', { className: 'error' }, reason(error)))
    }
    byId(id).disabled = false
    results.scrollIntoView({ block: 'nearest' })
  }
}

/** @param {string} legend @param {string} name @param {Record<string, string>} places */
function tickBoxes(legend, name, places) {
  const boxes = Object.entries(places).map(([value, label]) =>
    make('label', {}, make('input', { type: 'checkbox', name, value }), label[0].toUpperCase() + label.slice(1))
  )
  return make('fieldset', {}, make('legend', {}, legend), ...boxes)
}

/** Only a person can pass the test alarm. @param {{seen_on: Record<string, string>, heard_on: Record<string, string>}} places */
function whereWasIt(places) {
  const form = make(
    'form',
    { id: 'where' },
    make('p', {}, 'Delivered does not mean that anyone noticed. Tick all that apply, or none.'),
    tickBoxes('Where did you see it?', 'seen', places.seen_on),
    tickBoxes('Where did you hear it?', 'heard', places.heard_on),
    make('button', { className: 'main' }, 'Finish the test')
  )
  form.onsubmit = async (event) => {
    event.preventDefault()
    const ticked = new FormData(form)
    const answers = { seen: ticked.getAll('seen'), heard: ticked.getAll('heard') }
    const judged = await ask('test-alarm-answers', answers).catch((error) => ({ results: [{ text: reason(error) }] }))
    form.replaceWith(...judged.results.map(row))
    results.lastElementChild?.scrollIntoView({ block: 'nearest' })
  }
  return form
}

offer('doctor', 'Listening to the boat for 5 seconds.', (answer) => answer.results.map(row))
offer('test-alarm', 'Sending. Watch and listen to every display.', (answer) => [...answer.results.map(row), whereWasIt(answer)])
offer('pin', '', ({ pin }) => [make('p', { className: 'result' }, `The PIN is ${pin}.`)])
offer('report', 'Writing the report.', ({ html }) => {
  const href = URL.createObjectURL(new Blob([html], { type: 'text/html' }))
  return [
    make('a', { className: 'button', href, target: '_blank' }, 'Open it, to print'),
    document.createTextNode(' '),
    make('a', { className: 'button', href, download: 'radar-report.html' }, 'Save it')
  ]
})

/** @param {any} question */
function showQuestion({ number, text, choices, hint, error }) {
  const typed = make('input')
  const place = hint ? [make('label', {}, hint, typed, make('span', { className: 'error' }, error))] : []
  const buttons = choices.map((/** @type {string} */ choice) =>
    make('button', { onclick: () => step({ number, choice, typed: typed.value }) }, choice)
  )
  byId('question').replaceChildren(make('h2', {}, text), ...place, ...buttons)
}

/** @param {any} state */
function show({ running, said, question, outcome }) {
  const rows = said.filter((/** @type {any} */ each) => running || each.verdict || each.urgent).map(row)
  if (outcome?.yaml) {
    const advice = 'Under Refine, replace these keys and save. Then commission again.'
    rows.push(make('div', { className: 'result' }, advice, make('pre', {}, outcome.yaml)))
  }
  if (outcome) rows.push(make('div', { className: `result ${outcome.failed ? 'FAIL' : ''}` }, make('b', {}, outcome.summary)))
  if (said.filter((/** @type {any} */ each) => each.urgent).length > results.querySelectorAll('.urgent').length) navigator.vibrate?.(2000)
  results.replaceChildren(...rows)
  byId('question').replaceChildren(running ? 'Measuring. Keep everything as it is.' : '')
  if (question) showQuestion(question)
  byId('choices').hidden = running
  byId('stop').hidden = !running
  ;(running ? byId('question') : results.lastElementChild)?.scrollIntoView({ block: 'nearest' })
}

/** @param {object} body @returns {Promise<boolean>} Whether it may still be running. */
async function step(body) {
  try {
    const state = await ask('commission', body)
    const text = JSON.stringify(state)
    // Redrawn only when it changes, or a tap or a half-typed place would be lost.
    if (text !== shown && (state.running || !byId('stop').hidden)) show(state)
    shown = text
    return state.running
  } catch (error) {
    const running = !byId('stop').hidden
    results.replaceChildren(row(running ? { text: LOST, urgent: true } : { text: reason(error) }))
    byId('question').replaceChildren()
    shown = ''
    return running
  }
}

/** Also takes up one that was under way when the page was opened. @param {object} [first] */
export async function follow(first = {}) {
  for (let running = await step(first); running; running = await step({})) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS))
  }
}

byId('commission').onclick = () => follow({ do: 'start' })
byId('stop').onclick = () => step({ do: 'stop' })
