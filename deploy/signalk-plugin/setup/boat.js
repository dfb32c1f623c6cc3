// The boat's radars, zones, sensors and people, as cards that change the file in place.
import { useState } from 'preact/hooks'

import { draft, request } from './draft.js'
import { Fields } from './field.js'
import { Action, Manual, Preview, html } from './parts.js'
import { Search } from './search.js'
import { ZoneDrawing } from './zone-drawing.js'

/** @typedef {import('./search.js').Sought} Sought */

/** @param {{card: any, children: any}} props */
const Remove = ({ card, children }) => html`<${Action} act=${() => request('change', { do: 'remove', place: card.place })}>${children}<//>`

/** @param {any} card */
const hasMistakes = (card) => card.errors.length > 0 || [card, ...card.inputs].some((each) => each.fields.some((/** @type {any} */ field) => field.error))

/** @param {{zone: any, card: any}} props */
const Placing = ({ zone, card }) =>
  html`${zone.guessed &&
    html`<p class="notice">
      These figures are a guess from the boat's size. Measure this place, and correct them.${' '}
      <${Action} act=${() => request('change', { do: 'confirm', place: card.place })}>The figures are right<//>
    </p>`}
    <p class="help">
      Drag the zone or its corners, or type the figures. They count from the middle of the stern, at the waterline. A zone is
      the space that bodies take up, from the floor to above the head.
    </p>
    ${Object.entries(draft.shown.preview.views).map(([name, view]) => html`<${ZoneDrawing} key=${name} name=${name} view=${view} zone=${zone} />`)}
    <p class="verdict ${zone.colour}" role="status">${zone.verdict} Who may be here: ${zone.who}</p>`

/** @param {{card: any, isOpen: boolean, toggle: () => void, seek: (sought: Sought) => void}} props */
function Card({ card, isOpen, toggle, seek }) {
  const [section, id] = card.place
  const zone = section === 'zones' && draft.shown.preview?.zones.find((/** @type {any} */ each) => each.id === id)
  const inputs = card.inputs.map((/** @type {any} */ each) => each.title)
  return html`<div class="card" role="group" aria-label=${card.title}>
    <button class="heading" aria-expanded=${isOpen} onClick=${toggle}>
      <b>${card.title}</b>
      ${zone && html`<span class="verdict ${zone.colour}">Who may be here: ${zone.who}</span>`}
      ${zone?.guessed && html`<span class="guessed">Guessed</span>`}
      ${hasMistakes(card) && html`<span class="error">Needs attention</span>`}
      ${!isOpen && inputs.length > 0 && html`<span class="help">${inputs.join('. ')}</span>`}
    </button>
    ${isOpen &&
    html`<div class="body">
      ${card.errors.map((/** @type {string} */ text) => html`<p class="error">${text}</p>`)}
      ${zone && html`<${Placing} zone=${zone} card=${card} />`}
      <${Fields} card=${card} />
      ${card.inputs.map(
        (/** @type {any} */ each) =>
          html`<details key=${each.place.join()} open=${hasMistakes(each)}>
            <summary>${each.title}</summary>
            <${Fields} card=${each} /><${Remove} card=${each}>Remove it<//>
          </details>`
      )}
      <p class="buttons">
        ${Object.entries(card.can_find).map(
          ([kind, title]) => html`<button onClick=${() => seek({ kind, title, place: card.place, name: card.title })}>${title}</button>`
        )}
        ${id && html`<${Remove} card=${card}>Remove ${card.title}<//>`}
      </p>
    </div>`}
  </div>`
}

/** @param {{section: string, noun: string, open: (place: unknown[]) => void}} props */
function Add({ section, noun, open }) {
  const [name, setName] = useState('')
  async function add() {
    const { cards } = await request('change', { do: 'add', section, name })
    setName('')
    open(cards[section].at(-1).place)
  }
  return html`<p class="buttons">
    <input aria-label="The new ${noun}'s name" placeholder="Name of another ${noun}" value=${name} onInput=${(/** @type {any} */ event) => setName(event.target.value)} />
    <${Action} act=${add}>Add the ${noun}<//>
  </p>`
}

/** @param {{next: () => void}} props */
export function Boat({ next }) {
  const [opened, setOpened] = useState('')
  const [sought, seek] = useState(/** @type {Sought | undefined} */ (undefined))
  const { cards, preview, other_problems: problems } = draft.shown
  if (!cards) return html`<section><p class="notice">The file has a mistake that keeps it from being read. Mend it, or go back to an earlier version, under File.</p></section>`

  /** @param {unknown[]} place */
  const open = (place) => setOpened(place.join())
  /** @param {string} section */
  const list = (section) =>
    cards[section].map((/** @type {any} */ card) => {
      const key = card.place.join()
      return html`<${Card} key=${key} card=${card} isOpen=${key === opened} toggle=${() => setOpened(key === opened ? '' : key)} seek=${seek} />`
    })

  return html`<section>
      ${problems.map((/** @type {string} */ text) => html`<p class="error">${text}</p>`)}
      ${preview?.warnings.map((/** @type {string} */ text) => html`<p class="notice" role="status">${text}</p>`)}
      <h2>The boat</h2>
      ${list('boat')}${list('mqtt')}
      <h2>Radars <${Manual} page="radar-state.html">Help<//></h2>
      ${list('radars')}<${Add} section="radars" noun="radar" open=${open} />
      <h2>Zones <${Manual} page="sensors.html">Help<//></h2>
      <p class="help">These are the places where people go. Open one to move it, or to give it a gate or a sensor.</p>
      ${list('zones')}<${Add} section="zones" noun="zone" open=${open} />
      <h2>People who wear a tag <${Manual} page="sensors.html#uwb-tags">Help<//></h2>
      ${list('people')}
      <p class="buttons"><button onClick=${() => seek({ kind: 'tag', title: 'Add a tag' })}>Add a tag</button></p>
      <p class="buttons"><button class="main" onClick=${next}>Next: where should it ring?</button></p>
      ${sought &&
      html`<${Search}
        sought=${sought}
        onEnd=${(/** @type {unknown[] | undefined} */ place) => {
          seek(undefined)
          if (place) open(place)
        }}
      />`}
    </section>
    <${Preview} preview=${preview} drawn=${!opened.startsWith('zones')} caveat=${preview ? '' : 'The drawing is back once all that needs attention is filled in.'} />`
}
