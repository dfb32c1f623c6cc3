// The boat's radars, zones, sensors and people, as cards that change the file in place.
import { useEffect, useRef, useState } from 'preact/hooks'

import { draft, request } from './draft.js'
import { Fields, errorOf } from './field.js'
import { guided, start } from './guided.js'
import { Action, Manual, Preview, html } from './parts.js'
import { ZoneDrawing } from './zone-drawing.js'

/** @param {object} what */
const change = (what) => request('change', { change: what })

/** @param {{card: any, children: any}} props */
const Remove = ({ card, children }) => html`<${Action} act=${() => change({ do: 'remove', place: card.place })}>${children}<//>`

/** @param {any} card */
const hasMistakes = (card) => card.errors.length > 0 || [card, ...card.inputs].some((each) => each.fields.some(errorOf))

/** @param {{zone: any, card: any}} props */
const Placing = ({ zone, card }) =>
  html`${zone.guessed &&
    html`<p class="notice">
      These figures are a guess from the boat's size. Measure this place, and correct them.${' '}
      <${Action} act=${() => change({ do: 'confirm', place: card.place })}>The figures are right<//>
    </p>`}
    <p class="help">
      Drag the zone or its corners, or type the figures. They count from the middle of the stern, at the waterline. A zone is
      the space that bodies take up, from the floor to above the head.
    </p>
    ${Object.entries(draft.shown.preview.views).map(([name, view]) => html`<${ZoneDrawing} key=${name} name=${name} view=${view} zone=${zone} />`)}
    <p class="verdict ${zone.colour}" role="status">${zone.verdict} Who may be here: ${zone.who}</p>`

/** @param {{test: any}} props */
const Test = ({ test }) =>
  html`<div class="result proof ${test.is_trusted ? '' : 'WARN'}" role="group" aria-label=${test.title}>
    <p><b>${test.title}</b><br />${test.standing}</p>
    <${Action} main=${!test.is_trusted} act=${() => start('test', test.place)}>Test it<//>
  </div>`

/** @param {{card: any, isOpen: boolean, isNew: boolean, toggle: () => void}} props */
function Card({ card, isOpen, isNew, toggle }) {
  const element = useRef(/** @type {HTMLElement | null} */ (null))
  useEffect(() => void (isNew && element.current?.scrollIntoView({ block: 'start' })), [isNew])
  const tests = card.tests ?? []
  const [section, id] = card.place
  const zone = section === 'zones' && draft.shown.preview?.zones.find((/** @type {any} */ each) => each.id === id)
  const inputs = card.inputs.map((/** @type {any} */ each) => each.title)
  return html`<div class="card" ref=${element} role="group" aria-label=${card.title}>
    <button class="heading" aria-expanded=${isOpen} onClick=${toggle}>
      <b>${card.title}</b>
      ${zone && html`<span class="verdict ${zone.colour}">Who may be here: ${zone.who}</span>`}
      ${zone?.guessed && html`<span class="guessed">Guessed</span>`}
      ${tests.some((/** @type {any} */ each) => !each.is_trusted) && html`<span class="guessed">Not proved</span>`}
      ${hasMistakes(card) && html`<span class="error">Needs attention</span>`}
      ${!isOpen && inputs.length > 0 && html`<span class="help">${inputs.join('. ')}</span>`}
    </button>
    ${isOpen &&
    html`<div class="body">
      ${card.errors.map((/** @type {string} */ text) => html`<p class="error">${text}</p>`)}
      ${zone && html`<${Placing} zone=${zone} card=${card} />`}
      <${Fields} card=${card} />
      ${tests.map((/** @type {any} */ each) => html`<${Test} key=${each.place.join()} test=${each} />`)}
      ${card.inputs.map(
        (/** @type {any} */ each) =>
          html`<details key=${each.place.join()} open=${hasMistakes(each)}>
            <summary>Change or remove: ${each.title}</summary>
            <${Fields} card=${each} /><${Remove} card=${each}>Remove it<//>
          </details>`
      )}
      <p class="buttons">
        ${Object.entries(card.can_find).map(
          ([kind, title]) => html`<${Action} key=${kind} act=${() => start(kind, card.place)}>${title}<//>`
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
    const { cards } = await change({ do: 'add', section, name })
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
  const [added, setAdded] = useState('')
  /** @param {unknown[]} place */
  function open(place) {
    setOpened(place.join())
    setAdded(place.join())
  }
  const { kind, place, is_ours: isOurs } = guided.state
  const newPerson = guided.isOpen && isOurs && kind === 'tag' && place.length > 2 ? place[1] : ''
  useEffect(() => void (newPerson && open(['people', newPerson])), [newPerson])

  const { cards, preview, other_problems: problems } = draft.shown
  if (!cards) return html`<section><p class="notice">The file has a mistake that keeps it from being read. Mend it, or go back to an earlier version, under File.</p></section>`

  /** @param {string} section */
  const list = (section) =>
    cards[section].map((/** @type {any} */ card) => {
      const key = card.place.join()
      return html`<${Card} key=${key} card=${card} isOpen=${key === opened} isNew=${key === added} toggle=${() => setOpened(key === opened ? '' : key)} />`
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
      <p class="buttons"><${Action} act=${() => start('tag')}>Add a tag<//></p>
      <p class="buttons"><button class="main" onClick=${next}>Next: where should it ring?</button></p>
    </section>
    <${Preview} preview=${preview} drawn=${!opened.startsWith('zones')} caveat=${preview ? '' : 'The drawing is back once all that needs attention is filled in.'} />`
}
