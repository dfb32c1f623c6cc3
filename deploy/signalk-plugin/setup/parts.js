// The small parts that every screen uses. Whatever is put in a template stays text.
import htm from 'htm'
import { h } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'

import { reason } from './plugin.js'

export const html = htm.bind(h)

/** @param {{page: string, children: any}} props */
export const Manual = ({ page, children }) => html`<a href="../manual/${page}" target="_blank">${children}</a>`

/** Python names the manual's pages as files, for a terminal. @param {string} text */
export const linked = (text) =>
  text.split(/docs\/([a-z-]+)\.md/).map((part, index) => (index % 2 ? html`<${Manual} page="${part}.html">The manual<//>` : part))

/** A button that is dead while it works, and says why it failed. @param {{act: () => unknown, children: any, main?: boolean, disabled?: boolean}} props */
export function Action({ act, children, main, disabled }) {
  const [busy, setBusy] = useState(false)
  const [error, setError] = useState('')
  async function press() {
    setBusy(true)
    setError('')
    try {
      await act()
    } catch (failure) {
      setError(reason(failure))
    }
    setBusy(false)
  }
  return html`<button type="button" class=${main ? 'main' : ''} disabled=${busy || disabled} onClick=${press}>${children}</button>
    ${error && html`<span class="error" role="alert">${error}</span>`}`
}

/** @param {{verdict: string, what: string, detail: string, fix: string, children?: any}} props */
export const Result = ({ verdict, what, detail, fix, children }) =>
  html`<div class="result ${verdict}">
    <b>${verdict === 'DELIVERED' ? `Delivered to ${what}: ` : `${verdict} ${what}: `}</b>${detail}${fix && '\n'}${linked(fix)}${children}
  </div>`

/** Brings what it holds into view whenever `when` changes. @param {{when: unknown, children: any, id?: string}} props */
export function InView({ when, children, id }) {
  const place = useRef(/** @type {HTMLElement | null} */ (null))
  useEffect(() => place.current?.scrollIntoView({ block: 'nearest' }), [when])
  return html`<div id=${id} ref=${place} aria-live="polite">${children}</div>`
}

export const HelmPage = () => html`<iframe src="../" title="The helm page" allow="autoplay" />`

/** Python has escaped every name in a drawing. @param {{svg: string}} props */
export const Drawing = ({ svg }) => html`<div dangerouslySetInnerHTML=${{ __html: svg }} />`

/** @param {{preview: any, caveat?: string, drawn?: boolean}} props */
export const Preview = ({ preview, caveat, drawn = true }) =>
  html`<aside id="preview" aria-label="What the file means">
    ${caveat && html`<p class="notice">${caveat}</p>`}
    ${preview &&
    html`${drawn && html`<${Drawing} svg=${preview.views.side.svg + preview.views.plan.svg} />`}
      <h2>Who may be where, while it transmits</h2>
      <ul>
        ${preview.zones.map((/** @type {any} */ zone) => html`<li class=${zone.colour}><b>${zone.name}:</b> ${zone.verdict} Who may be there: <b>${zone.who}</b>.</li>`)}
      </ul>
      ${preview.distances.map((/** @type {string} */ text) => html`<p>${text}</p>`)}
      <details>
        <summary>What this assumes</summary>
        ${preview.notes.map((/** @type {string} */ text) => html`<p>${linked(text)}</p>`)}
      </details>`}
  </aside>`
