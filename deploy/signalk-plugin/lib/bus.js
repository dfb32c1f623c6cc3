// Puts the monitor's alerts on the server's NMEA 2000 bus, and hands back what the plotter answers.
const fs = require('node:fs')
const path = require('node:path')

const { ALERT_PGNS, CLAIM_PGN, Connections } = require('./connections')

const PATH = 'sensors.radsafe.nmea2000'
const RESPONSE_PGN = 126984
const REQUEST_PGN = 59904
const MOST_MESSAGES = 128
const MOST_ANSWERS = 32
const SETTINGS_KEPT_MS = 10_000
const ASK_EVERY_MS = 8000
/** Every device answers this, so it tells a quiet bus from a dead one. */
const WHO_IS_THERE = { pgn: REQUEST_PGN, data: Buffer.from([CLAIM_PGN & 255, CLAIM_PGN >> 8, 0]).toString('hex') }

/** @typedef {{pgn: number, data: string, when?: 'stopped' | 'back'}} Message */

class Bus {
  /** @type {object[]} */
  #answers = []
  #requested = false
  /** @type {Message[]} What the monitor has left with us, for when it cannot speak itself. */
  #will = []
  /** @type {Message[]} What ends the alert that we sent for it. */
  #owed = []
  #askedAt = -Infinity
  #twice = { at: -Infinity, value: false }

  /** @param {App} app */
  constructor(app) {
    this.app = app
    this.connections = new Connections(app)
    app.on('N2KAnalyzerOut', ({ pgn, fields }) => {
      if (pgn === RESPONSE_PGN) this.#answers = [...this.#answers, fields].slice(-MOST_ANSWERS)
      if (pgn === REQUEST_PGN && ALERT_PGNS.includes(fields?.pgn ?? fields?.PGN)) this.#requested = true
    })
  }

  /** Until the plugin stops. */
  open() {
    this.connections.listAlerts()
    this.app.registerPutHandler('vessels.self', PATH, (_context, _path, messages) => this.#put(messages))
  }

  sayStopped() {
    this.#send([...this.#owed, ...this.#will.filter(({ when }) => when === 'stopped')])
    this.#owed = this.#will.filter(({ when }) => when === 'back')
  }

  /** @param {Message[]} messages */
  #send(messages) {
    for (const { pgn, data } of messages) this.connections.send(pgn, data.match(/../g) ?? [])
  }

  /** @param {unknown} messages */
  #put(messages) {
    if (!Array.isArray(messages) || messages.length > MOST_MESSAGES || !messages.every(isAlert)) {
      return { state: 'COMPLETED', statusCode: 400, message: `Give up to ${MOST_MESSAGES} alert messages.` }
    }
    const { connections } = this
    // For a connection that has been added since the plugin started.
    connections.listAlerts()
    const found = { obstacle: connections.obstacle(), kinds: connections.kinds, twice: this.#sentTwice() }
    // The monitor always leaves its will. With no messages, someone else is only looking.
    const heard = messages.length && connections.available ? this.#exchange(messages) : {}
    const message = JSON.stringify({ ...found, ...heard }, (_, value) => (typeof value === 'bigint' ? Number(value) : value))
    return { state: 'COMPLETED', statusCode: connections.available ? 200 : 503, message }
  }

  /** Sends whatever the obstacle, since it may be on another connection than the plotter's. @param {Message[]} messages */
  #exchange(messages) {
    this.#send([...messages.filter(({ when }) => !when), ...this.#owed.splice(0)])
    this.#will = messages.filter(({ when }) => when)
    if (this.connections.isQuiet && performance.now() - this.#askedAt >= ASK_EVERY_MS) {
      this.#askedAt = performance.now()
      this.#send([WHO_IS_THERE])
    }
    const heard = { answers: this.#answers, requested: this.#requested }
    this.#answers = []
    this.#requested = false
    return heard
  }

  /** Whether signalk-to-nmea2000 sends our notifications too. */
  #sentTwice() {
    if (performance.now() - this.#twice.at >= SETTINGS_KEPT_MS) {
      this.#twice = { at: performance.now(), value: false }
      try {
        const file = path.join(this.app.getDataDirPath(), '..', 'sk-to-nmea2000.json')
        const { enabled, configuration } = JSON.parse(fs.readFileSync(file, 'utf8'))
        this.#twice.value = Boolean(enabled && configuration.NOTIFICATIONS.enabled)
      } catch {
        // It has never been set up.
      }
    }
    return this.#twice.value
  }
}

/** Nothing else may be sent this way: the autopilot is on that bus. @param {any} message */
const isAlert = (message) =>
  ALERT_PGNS.includes(message?.pgn) && typeof message.data === 'string' && /^([0-9a-f]{2}){1,223}$/.test(message.data)

module.exports = { Bus }
