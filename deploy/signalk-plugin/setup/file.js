// The YAML file in CodeMirror, with Python's mistakes and help in place, and its earlier versions.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { yaml } from '@codemirror/lang-yaml'
import { syntaxHighlighting } from '@codemirror/language'
import { lintGutter, setDiagnostics } from '@codemirror/lint'
import { EditorView, hoverTooltip, keymap, lineNumbers } from '@codemirror/view'
import { classHighlighter } from '@lezer/highlight'
import { useEffect, useRef, useState } from 'preact/hooks'

import { draft, request, typeInTheEditor } from './draft.js'
import { Action, Manual, Preview, html } from './parts.js'
import { ask } from './plugin.js'

const TYPING_PAUSE_MS = 250

/** @param {number} position @returns {{from: number, key: string, help: string} | undefined} */
const helpAt = (position) => draft.shown.help.findLast((/** @type {any} */ each) => each.from <= position && position <= each.to)

/** @param {EditorView} view @param {number} number */
const lineOf = ({ state: { doc } }, number) => doc.line(Math.min(number, doc.lines))

/** @param {HTMLElement} parent @param {(position: number) => void} cursorMoved */
function newEditor(parent, cursorMoved) {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer
  const follow = EditorView.updateListener.of(({ docChanged, state }) => {
    cursorMoved(state.selection.main.head)
    if (!docChanged || state.doc.toString() === draft.text) return
    typeInTheEditor(state.doc.toString())
    clearTimeout(timer)
    timer = setTimeout(() => request('check').catch(() => {}), TYPING_PAUSE_MS)
  })
  const hover = hoverTooltip((_, position) => {
    const found = helpAt(position)
    const dom = Object.assign(document.createElement('p'), { textContent: found?.help })
    return found ? { pos: position, create: () => ({ dom }) } : null
  })
  const extensions = [
    [lineNumbers(), lintGutter(), history(), keymap.of([...defaultKeymap, ...historyKeymap])],
    [yaml(), syntaxHighlighting(classHighlighter), hover, follow, EditorView.lineWrapping],
    EditorView.contentAttributes.of({ 'aria-label': 'radsafe.yaml', tabindex: '0' })
  ]
  return new EditorView({ parent, doc: draft.text, extensions })
}

/** @param {{number: number, at: number}} props */
function Version({ number, at }) {
  const [seen, setSeen] = useState(/** @type {{text: string, differences: string[]} | undefined} */ (undefined))
  const look = async () => setSeen(await ask('earlier', { number }))
  const restore = () =>
    (draft.isSaved || confirm('Restoring it discards the changes that you have not saved. Go on?')) && request('restore', { number, text: seen?.text })
  /** @param {string} line */
  const marked = (line) => (line[0] === '+' ? html`<ins>${line}</ins>` : line[0] === '-' ? html`<del>${line}</del>` : html`<span>${line}</span>`)
  return html`<p class="buttons"><${Action} act=${look}>Look at version ${number}<//>It was saved on ${new Date(at * 1000).toLocaleString()}.</p>
    ${seen &&
    html`<div class="result">
      <p>${seen.differences.length ? 'Restoring it removes the lines marked −, and adds those marked +.' : 'It is the same as the saved file.'}</p>
      <pre class="differences">${seen.differences.map(marked)}</pre>
      <${Action} main act=${restore}>Restore version ${number}<//>
    </div>`}`
}

const Earlier = () =>
  html`<details>
    <summary>Earlier versions</summary>
    <p class="help">Restoring one saves it at once. The present file is kept as another earlier version.</p>
    ${draft.saved.earlier.map((each) => html`<${Version} key="${draft.saved.revision} ${each.number}" ...${each} />`)}
  </details>`

export function File() {
  const parent = useRef(/** @type {HTMLElement | null} */ (null))
  const editor = useRef(/** @type {EditorView | undefined} */ (undefined))
  const [cursor, setCursor] = useState(0)
  const { text, problems, preview } = draft.shown

  useEffect(() => {
    const view = (editor.current = newEditor(/** @type {HTMLElement} */ (parent.current), setCursor))
    return () => view.destroy()
  }, [])

  useEffect(() => {
    const view = editor.current
    if (view && view.state.doc.toString() !== draft.text) view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: draft.text } })
  }, [text])

  useEffect(() => {
    const view = editor.current
    if (!view) return
    const marks = problems.map((/** @type {any} */ { line, cause, fix }) => {
      const { from, to } = lineOf(view, line)
      return { from, to, severity: 'error', message: `${cause} ${fix}` }
    })
    view.dispatch(setDiagnostics(view.state, marks))
  }, [problems])

  /** @param {number} line */
  function goTo(line) {
    editor.current?.dispatch({ selection: { anchor: lineOf(editor.current, line).to }, scrollIntoView: true })
    editor.current?.focus()
  }

  const found = helpAt(cursor)
  return html`<section>
      <p>This file is all that the monitor knows of the boat. The other screens change it for you. <${Manual} page="configuration.html">Every key<//></p>
      <div id="editor" ref=${parent} />
      <p id="key-help" class="help">${found ? html`<b>${found.key}:</b> ${found.help}` : 'Put the cursor on a key to see what it means.'}</p>
      <div id="problems">
        ${problems.map((/** @type {any} */ { line, cause, fix }) => html`<button onClick=${() => goTo(line)}>Line ${line}: ${cause}${'\n'}${fix}</button>`)}
      </div>
      ${preview?.warnings.map((/** @type {string} */ warning) => html`<p class="notice">${warning}</p>`)}
      ${draft.saved.earlier.length > 0 && html`<${Earlier} />`}
    </section>
    <${Preview} preview=${preview} caveat=${problems.length ? 'The drawing is back once the mistakes are mended.' : ''} />`
}
