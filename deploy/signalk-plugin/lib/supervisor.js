// Chooses between running the monitor and joining one, and tells the owner how things stand.
const fs = require('node:fs')
const { setTimeout: sleep } = require('node:timers/promises')

const { ask } = require('./ask')
const { Monitor } = require('./monitor')
const waits = require('./waits')
const { Watchdog } = require('./watchdog')

const USUAL_PAGE = 'http://127.0.0.1:8090'
const ENABLED_UNIT = '/etc/systemd/system/multi-user.target.wants/radsafe.service'
const WATCH_MS = 250
const REVIEW_MS = 1000
const PAGE_TIMEOUT_MS = 2000
const TAKE_OVER_MS = 30_000
const RESTART_IT = 'Start it again. For the installed service, run: sudo systemctl restart radsafe. After an upgrade of Python, run its installer again'
const SET_UP = 'Open Webapps, Radar safety, Set-up'

class Supervisor {
  /** @type {Monitor | undefined} Unless another is joined. */
  monitor
  joined = false
  /** @type {Trouble | undefined} */
  trouble
  status = 'Listening for a monitor that is already running'
  #explained = false
  #otherSeenAt = -Infinity
  #stopping = new AbortController()

  /** @param {App} app @param {Options} options @param {import('./bus').Bus} bus */
  constructor(app, options, bus) {
    this.bus = bus
    this.url = options.url || USUAL_PAGE
    this.app = app
    this.options = options
    this.folder = app.getDataDirPath()
    this.watchdog = new Watchdog(app, () => bus.sayStopped())
    let checkedAt = performance.now()
    this.timer = setInterval(() => {
      // While the server itself was held up, no beat could be heard.
      this.watchdog.check(Math.min(performance.now() - checkedAt, 2 * WATCH_MS), this.trouble, this.#explained)
      checkedAt = performance.now()
    }, WATCH_MS)
    app.setPluginStatus(this.status)
    this.done = this.#run()
  }

  /** What the helm page shows. */
  page(query = '') {
    return ask(this.monitor?.page ?? { url: this.url }, `/api/status${query}`, PAGE_TIMEOUT_MS)
  }

  /** There is no file, and no sign of a monitor that has its own. */
  get needsSetUp() {
    return Boolean(this.monitor) && !fs.existsSync(this.monitor?.file ?? '')
  }

  get whyNoPage() {
    if (this.trouble && this.#explained) return this.trouble.message
    if (!this.watchdog.beating) return this.status
    return this.joined
      ? `The monitor's page does not answer at ${this.url}. Check that address in the plugin's settings, and web.listen in the monitor's file.`
      : 'The monitor does not answer.'
  }

  async stop() {
    this.#stopping.abort()
    clearInterval(this.timer)
    this.watchdog.stop()
    await this.done
    // The server has already withdrawn the route by which the monitor would say so itself.
    if (this.monitor?.child?.running) this.bus.sayStopped()
    await this.monitor?.stop()
  }

  async #run() {
    const { signal } = this.#stopping
    for (let waitMs = waits.listenMs; await sleep(waitMs, true, { signal }).catch(() => false); waitMs = REVIEW_MS) {
      await this.#review().catch((error) => {
        this.app.error(String(error))
        this.#tell({ message: 'Check the radar monitor: its plugin failed', fix: "The server's log has the reason." }, '')
      })
    }
  }

  async #review() {
    const { beating } = this.watchdog
    const shown = beating ? undefined : await this.#shown()
    // A monitor that the server does not let in has no heartbeat, and only its page says why.
    const shutOut = shown?.notifications.find((/** @type {{key: string}} */ each) => each.key === 'fault.signalk')
    if (!this.monitor?.child && (beating || (shutOut && !shown.demo))) this.#otherSeenAt = performance.now()
    this.joined = this.#shouldJoin()
    if (this.joined) {
      await this.monitor?.stop()
      this.monitor = undefined
      return this.#tell(shutOut, 'Joined a monitor that runs outside the server. Its set-up is in its own file')
    }
    const monitor = (this.monitor ??= new Monitor(this.app, this.folder, this.options))
    const { installer } = monitor
    await monitor.keepRunning(Boolean(shown) || (beating && fs.existsSync(monitor.page.socket) && Boolean(await this.#shown())))
    const obstacle = shutOut ?? this.#whyNotRunning(monitor) ?? (installer.program ? undefined : installer.trouble)
    this.#tell(obstacle, installer.progress || 'Monitoring', installer.trouble)
  }

  #shouldJoin() {
    if (this.options.join || fs.existsSync(ENABLED_UNIT)) return true
    // One that was started by hand may have been only a trial.
    return performance.now() - this.#otherSeenAt < TAKE_OVER_MS
  }

  /** @param {Monitor} monitor @returns {Trouble | undefined} */
  #whyNotRunning({ installer, refused, file }) {
    if (refused) return { message: "Check the radar monitor's file: nobody is being watched", fix: `${SET_UP}, which shows the mistake.` }
    if (installer.program && !fs.existsSync(file)) {
      return { message: 'Set up the radar monitor: nobody is being watched', fix: `${SET_UP}, and describe the boat.` }
    }
  }

  async #shown() {
    try {
      const shown = JSON.parse((await this.page('?unseen'))?.text ?? '')
      return Array.isArray(shown.notifications) ? shown : undefined
    } catch {
      return undefined
    }
  }

  /**
   * @param {Trouble | undefined} obstacle What keeps the monitor from working.
   * @param {string} otherwise
   * @param {Trouble} [lesser] What should not.
   */
  #tell(obstacle, otherwise, lesser) {
    const { beating, hasHeard } = this.watchdog
    const trouble = obstacle ?? lesser
    const stopped = !obstacle && !this.monitor?.installer.progress && !beating
    const waiting = hasHeard ? 'Monitoring has stopped' : 'Waiting for the monitor to start'
    const advice = this.joined ? RESTART_IT : 'The plugin is starting it'
    const status = stopped ? `${waiting}. ${advice}` : trouble ? `${trouble.message}. ${trouble.fix}` : otherwise
    this.trouble = trouble && { message: trouble.message, fix: trouble.fix }
    this.#explained = Boolean(obstacle)
    if (status === this.status) return
    this.status = status
    if (trouble || (stopped && hasHeard)) this.app.setPluginError(status)
    else this.app.setPluginStatus(status)
  }
}

module.exports = { Supervisor, USUAL_PAGE }
