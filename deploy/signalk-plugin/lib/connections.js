// The server's NMEA 2000 connections, and whether an alert that is given to them would reach the bus.
const ALERT_PGNS = [126983, 126985]
const CLAIM_PGN = 60928
const QUIET_MS = 5000
/** Long enough for two requests to have gone unanswered. */
const GONE_MS = 28_000
const REFUSAL_WITHIN_MS = 250

/** @param {ConnectionOptions} options */
const hasTransmitList = ({ type }) => /^(ikonvert|navlink2-tcp)/.test(type)
/** @param {ConnectionOptions} options */
const listsAlerts = ({ transmitPGNs }) => ALERT_PGNS.every((pgn) => transmitPGNs?.includes(pgn))
/** @param {ConnectionOptions} options */
const canOnlyRead = ({ type }) => /^(navlink2-udp|w2k-1-n2k-actisense|canbus$)/.test(type)

/** One connection, since the server last started it. */
class Connection {
  startedAt = performance.now()
  heardAt = -Infinity
  /** By the date, which is how the server times a connection's error. */
  heardOn = -Infinity
  /** @type {number | undefined} What the server has claimed, where it does not put that in our messages itself. */
  address

  /** @param {string} id @param {ConnectionOptions} options */
  constructor(id, options) {
    this.id = id
    this.options = options
    this.sendsAlerts = !hasTransmitList(options) || listsAlerts(options)
  }

  /** @param {{pgn?: number, src?: number, forceSend?: boolean}} message */
  hear(message) {
    if (!message?.forceSend) {
      this.heardAt = performance.now()
      this.heardOn = Date.now()
    } else if (message.pgn === CLAIM_PGN) {
      this.address = message.src
    }
  }
}

class Connections {
  /** @type {Map<string, Connection>} */
  #started = new Map()
  #alertSentAt = -Infinity
  #otherSentAt = -Infinity
  #refusedAt = -Infinity
  #yachtDevicesTookNothing = false
  #ipGatewayAddress = 0
  /** What a gateway answered when it refused one of our alerts. */
  #refusal = ''

  /** It listens for the server's whole life, since the plugin may be enabled long after they start. @param {App} app */
  constructor(app) {
    this.app = app
    this.available = Boolean(app.isNmea2000OutAvailable)
    app.on('nmea2000OutAvailable', () => (this.available = true))
    app.on('pipedProvidersStarted', ({ id }) => this.#follow(id))
    app.on('ydwg02-out', () => (this.#yachtDevicesTookNothing = false))
    app.on('canboatjs:rawsend', ({ data }) => this.#noteSent(data))
    app.on('canboatjs:rawoutput', (line) => this.#noteAnswer(line))
    for (const { id } of this.#configured()) this.#follow(id)
  }

  /** The source for our messages. Every other driver puts in its own. */
  get #address() {
    return this.#inUse().find((each) => each.address !== undefined)?.address ?? this.#ipGatewayAddress
  }

  get isQuiet() {
    return this.#inUse().some(({ heardAt }) => performance.now() - heardAt > QUIET_MS)
  }

  get kinds() {
    return this.#inUse().map(({ options }) => options.type)
  }

  /** @param {number} pgn @param {string[]} bytes */
  send(pgn, bytes) {
    // Its driver writes at once, or not at all.
    this.#yachtDevicesTookNothing = true
    this.app.emit('nmea2000out', [new Date().toISOString(), 2, pgn, this.#address, 255, bytes.length, ...bytes].join())
  }

  /** An iKonvert or a NavLink2 sends only the PGNs that the server lists as it starts the connection. */
  listAlerts() {
    for (const { options } of this.#configured().filter(({ options }) => hasTransmitList(options))) {
      options.transmitPGNs = [...new Set([...(options.transmitPGNs ?? []), ...ALERT_PGNS])]
    }
  }

  /** What the owner must do before alerts reach the bus, if anything. */
  obstacle() {
    const all = this.#inUse()
    // One that has never carried anything may be a spare port. Any other may be the plotter's.
    const heard = all.filter(({ heardAt }) => heardAt > -Infinity)
    const found = (heard.length ? heard : all).map((each) => this.#obstacleOf(each)).find(Boolean)
    if (found) return found
    if (!this.available || (this.#started.size && !all.length)) return 'The server has no NMEA 2000 connection that it can write to. See its Data Connections.'
    if (!this.#refusal || this.#refusedAt < this.#alertSentAt) return undefined
    return (
      `The gateway refused the last alert (${this.#refusal}). Its transmit list must have PGNs ${ALERT_PGNS.join(' and ')}. ` +
      'Switch it off and on, restart the Signal K server, and send a test alarm.'
    )
  }

  /** @param {Connection} connection */
  #obstacleOf({ id, options, startedAt, heardAt, heardOn, sendsAlerts }) {
    const status = this.app.getProviderStatus().find((each) => each.id === id)
    const check = `Check the gateway of the server's connection "${id}", and the bus's power`
    if (status?.type === 'error' && Date.parse(status.timeStamp) >= heardOn) return `${check}: the server has lost it.`
    if (performance.now() - Math.max(startedAt, heardAt) > GONE_MS) {
      return `${check}: nothing is heard from it. If both are on, restart the Signal K server.`
    }
    if (!sendsAlerts) return `Restart the Signal K server, so that it lets the gateway of its connection "${id}" send alerts.`
    if ((!this.available || this.#yachtDevicesTookNothing) && options.type.startsWith('ydwg02') && options.createDevice === undefined) {
      return `In the server's Data Connections, turn on "Act as N2K device" for "${id}". If there is no such switch, update the server.`
    }
  }

  #configured() {
    return (this.app.config?.settings?.pipedProviders ?? []).flatMap(({ id, enabled, pipeElements }) => {
      const { type, subOptions } = pipeElements?.[0]?.options ?? {}
      const isOne = enabled !== false && type === 'NMEA2000' && typeof subOptions?.type === 'string'
      return isOne && !canOnlyRead(subOptions) ? [{ id, options: subOptions }] : []
    })
  }

  #inUse() {
    return this.#configured().flatMap(({ id }) => this.#started.get(id) ?? [])
  }

  /** @param {string} id */
  #follow(id) {
    const found = this.#configured().find((each) => each.id === id)
    if (!found) return
    if (!this.#started.has(id)) this.app.on(`${id}-received`, (message) => this.#started.get(id)?.hear(message))
    this.#started.set(id, new Connection(id, found.options))
    this.#refusal = ''
  }

  /** @param {any} line Each driver has a form of its own. */
  #noteSent(line) {
    if (line?.pgn?.pgn === CLAIM_PGN && this.kinds.includes('n2k-ip-gateway-canboatjs')) this.#ipGatewayAddress = line.pgn.src
    if (typeof line !== 'string' || !line.startsWith('!PDGY,')) return
    if (ALERT_PGNS.includes(Number(line.split(',')[1]))) this.#alertSentAt = performance.now()
    else this.#otherSentAt = performance.now()
  }

  /** A refusal does not say what was refused, so it is ours only if nothing else has just been sent. @param {unknown} line */
  #noteAnswer(line) {
    if (typeof line !== 'string' || !line.startsWith('$PDGY,NAK')) return
    this.#refusedAt = performance.now()
    const since = this.#refusedAt - REFUSAL_WITHIN_MS
    if (this.#alertSentAt > since && this.#otherSentAt < since) this.#refusal = line.slice('$PDGY,'.length, 60)
  }
}

module.exports = { ALERT_PGNS, CLAIM_PGN, Connections }
