// One view of the boat, in which one zone can be moved and resized by mouse or touch.
import { useLayoutEffect, useState } from 'preact/hooks'

import { noteUnderWay, request } from './draft.js'
import { Drawing, html } from './parts.js'
import { reason } from './plugin.js'

const SIDES = ['left', 'top', 'right', 'bottom']
const CORNERS = [['left', 'top'], ['right', 'top'], ['left', 'bottom'], ['right', 'bottom']]
const REACH = 22
/** A corner is gripped from outside, so that the middle of a small zone is left for moving it. */
const OUTSIDE = 14

/** @typedef {{sides: string[], from: number[], by: number[]}} Drag */

/** @param {{name: string, view: any, zone: any}} props */
export function ZoneDrawing({ name, view, zone }) {
  const [drag, setDrag] = useState(/** @type {Drag | undefined} */ (undefined))
  const [error, setError] = useState('')
  useLayoutEffect(() => {
    if (!drag) return undefined
    noteUnderWay(1)
    return () => noteUnderWay(-1)
  }, [Boolean(drag)])
  const { width, height, scale } = view
  /** @type {Record<string, number>} A zone up a tall mast runs off the top. */
  const edge = Object.fromEntries(
    SIDES.map((side, index) => [side, Math.max(zone.edges[name][index], 4) + (drag?.sides.includes(side) ? drag.by[index % 2] : 0)])
  )

  /** In the drawing's own units. @param {any} event */
  function at(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(event.target.getScreenCTM().inverse())
    return [x, y]
  }

  /** @param {string[]} sides */
  const grip = (sides) => ({
    'data-sides': sides.join(' '),
    onPointerDown(/** @type {any} */ event) {
      event.target.setPointerCapture(event.pointerId)
      // A touch here would not take the focus from a field, so what was typed there would be left behind.
      ;/** @type {HTMLElement | null} */ (document.activeElement)?.blur()
      setDrag({ sides, from: at(event), by: [0, 0] })
    },
    onPointerMove(/** @type {any} */ event) {
      if (drag && event.target.hasPointerCapture(event.pointerId)) setDrag({ ...drag, by: at(event).map((each, axis) => each - drag.from[axis]) })
    },
    async onPointerUp(/** @type {any} */ event) {
      if (!drag) return
      const [right, down] = at(event).map((each, axis) => (each - drag.from[axis]) / scale)
      setError('')
      const change = { do: 'drag', zone: zone.id, view: name, sides, right, down }
      await request('change', { change }).catch((failure) => setError(reason(failure)))
      setDrag(undefined)
    },
    // Safari and Chromium scroll the page from a shape, whatever its style says.
    ontouchstart: (/** @type {Event} */ event) => event.preventDefault(),
    onPointerCancel: () => setDrag(undefined)
  })

  return html`<div class="draggable ${name}">
      <${Drawing} svg=${view.svg} />
      <svg class="grips" viewBox="0 0 ${width} ${height}" aria-hidden="true">
        ${CORNERS.map(([across, down]) => {
          const [x, y] = [edge[across], edge[down]]
          const [outX, outY] = [across === 'left' ? -OUTSIDE : OUTSIDE, down === 'top' ? -OUTSIDE : OUTSIDE]
          return html`<circle class="reach" cx=${x + outX} cy=${y + outY} r=${REACH} ...${grip([across, down])} />`
        })}
        <rect
          x=${Math.min(edge.left, edge.right)}
          y=${Math.min(edge.top, edge.bottom)}
          width=${Math.abs(edge.right - edge.left)}
          height=${Math.abs(edge.bottom - edge.top)}
          ...${grip(SIDES)}
        />
        ${CORNERS.map((sides) => html`<circle class="corner" cx=${edge[sides[0]]} cy=${edge[sides[1]]} r="6" ...${grip(sides)} />`)}
      </svg>
    </div>
    <span class="error">${error}</span>`
}
