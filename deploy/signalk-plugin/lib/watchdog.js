// Notices from inside the server that the monitor's heartbeat has stopped.
const NOTIFICATIONS = 'notifications.radsafe'
const SILENT_MS = 4000
const FIRST_BEAT_MS = 30_000
const SETTLED_BEATS = 3
/** @type {Trouble} */
const STOPPED = {
  message: 'Keep clear of the radar: monitoring has stopped',
  fix: "Nobody is being watched. See the Radar safety plugin's status, on the server's dashboard."
}

class Watchdog {
  silentMs = 0
  hasHeard = false
  #beatsWhileStopped = 0
  /** @type {(() => void)[]} */
  #ends = []
  /** @type {Map<string, string>} What we last sent for each fault that we hold. */
  #raised = new Map()

  /** @param {App} app @param {() => void} whenStopped */
  constructor(app, whenStopped) {
    this.app = app
    this.whenStopped = whenStopped
    let replayed = false
    const wanted = { context: 'vessels.self', sourcePolicy: 'all', subscribe: [{ path: 'sensors.radsafe.heartbeat' }] }
    app.subscriptionmanager.subscribe(wanted, this.#ends, (error) => app.error(String(error)), (delta) => replayed && isBeat(delta) && this.#beat())
    setImmediate(() => (replayed = true))
  }

  get beating() {
    return this.hasHeard && this.silentMs < SILENT_MS
  }

  /**
   * @param {number} elapsedMs
   * @param {Trouble | undefined} trouble The plugin's own.
   * @param {boolean} explains Whether that says why there has been no heartbeat yet.
   */
  check(elapsedMs, trouble, explains) {
    this.silentMs += elapsedMs
    if (this.hasHeard ? !this.beating : !explains && this.silentMs >= FIRST_BEAT_MS) this.#hold('stopped', STOPPED)
    this.#hold('plugin', trouble)
  }

  stop() {
    this.#ends.forEach((end) => end())
    this.#hold('plugin', undefined)
  }

  #beat() {
    this.silentMs = 0
    this.hasHeard = true
    // One that is stopping says so itself, and may beat once more.
    this.#beatsWhileStopped = this.#isActive('stopped') ? this.#beatsWhileStopped + 1 : 0
    if (this.#raised.has('stopped') || this.#beatsWhileStopped >= SETTLED_BEATS) this.#hold('stopped', undefined)
  }

  /** The monitor ends what it did not raise when it connects, so the server is asked. @param {string} fault @param {Trouble} [trouble] */
  #hold(fault, trouble) {
    const active = this.#isActive(fault)
    if (trouble && (!active || this.#raised.get(fault) !== trouble.message)) {
      const method = fault === 'stopped' && this.#someoneWasNear() ? ['visual', 'sound'] : ['visual']
      this.#raised.set(fault, trouble.message)
      this.#send(fault, { state: 'warn', method, ...trouble })
      // An old server goes on muting what was once acknowledged, but passes over an update that has an id.
      const { acknowledged, silenced } = this.app.getSelfPath(`${NOTIFICATIONS}.fault.${fault}`)?.value?.status ?? {}
      if (acknowledged || silenced) this.#send(fault, { state: 'warn', method, ...trouble }, { notificationId: 'radsafe' })
      if (fault === 'stopped') this.whenStopped()
    } else if (!trouble && (this.#raised.delete(fault) || fault === 'stopped') && active) {
      this.#send(fault, { state: 'normal', method: [], message: 'Ended' })
    }
  }

  /** @param {string} fault */
  #isActive(fault) {
    return isActive(this.app.getSelfPath(`${NOTIFICATIONS}.fault.${fault}`))
  }

  /** By the monitor's own last word. */
  #someoneWasNear() {
    const held = (/** @type {string} */ kind) => Object.values(this.app.getSelfPath(`${NOTIFICATIONS}.${kind}`) ?? {})
    // A zone that is occupied while every radar is off may have no notification.
    const zones = Object.values(this.app.getSelfPath('sensors.radsafe.zones') ?? {})
    return zones.some((zone) => zone?.occupied?.value) || ['exposure', 'approach', 'standby'].some((kind) => held(kind).some(isActive))
  }

  /** Under the monitor's source, so that its word and ours are one notification. @param {string} fault @param {object} value */
  #send(fault, value, more = {}) {
    const values = [{ path: `${NOTIFICATIONS}.fault.${fault}`, value }]
    this.app.handleMessage('signalk-radsafe', { updates: [{ $source: 'radsafe', values, ...more }] })
  }
}

/** A server can be set to blank a path that has gone quiet. @param {any} delta */
const isBeat = (delta) => delta.updates?.some((/** @type {any} */ update) => typeof update.values?.[0]?.value === 'number')

/** @param {any} held */
const isActive = (held) => Boolean(held?.value?.state) && held.value.state !== 'normal'

module.exports = { Watchdog }
