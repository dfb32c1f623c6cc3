// The monitor that the plugin runs itself: installed, started, and started again without limit.
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')

const { ask } = require('./ask')
const { Child } = require('./child')
const { Installer } = require('./installer')
const waits = require('./waits')

const RESTART_MS = 2000
const HUNG_MS = 15_000
const STARTS_WITHIN_MS = 60_000
const MOST_FALSE_STARTS = 3
const REFUSED_FILE = 2
const LONGEST_JOB_MS = 60_000

class Monitor {
  /** @type {Child | undefined} */
  child
  /** It would not start, for a mistake in the file. */
  refused = false
  #endedAt = -Infinity
  #hungAt = Infinity
  #answeredAt = Infinity
  #isProved = false
  #falseStarts = 0
  #reloadWanted = false
  /** @type {{child: Child, ready: Promise<unknown>} | undefined} */
  #setupServer

  /** @param {App} app @param {string} folder @param {Options} options */
  constructor(app, folder, options) {
    this.app = app
    this.folder = folder
    this.file = path.join(folder, 'radsafe.yaml')
    // A restore leaves the token and any password readable by all.
    fs.chmod(folder, 0o700, () => {})
    // Only this user may enter it, and its name is short enough for a socket's.
    this.sockets = fs.mkdtempSync(path.join(os.tmpdir(), 'radsafe-'))
    this.page = { socket: path.join(this.sockets, 'page') }
    this.installer = new Installer(app, folder, this.file, options.python)
  }

  /** Call about once a second. @param {boolean} answers Whether it has just shown that it is alive. */
  async keepRunning(answers) {
    const { program } = this.installer
    const { child } = this
    if (!child?.running) {
      if (this.#falseStarts >= MOST_FALSE_STARTS) {
        this.#falseStarts = 0
        return this.installer.recover()
      }
      if (program && fs.existsSync(this.file) && performance.now() - this.#endedAt >= RESTART_MS) this.#start(program)
    } else if (child.process.spawnfile !== program) {
      await Promise.all([child.stop(), this.#setupServer?.child.stop()])
    } else if (answers) {
      this.#answeredAt = Math.min(this.#answeredAt, performance.now())
      if (!this.#isProved && performance.now() - this.#answeredAt >= waits.provedAfterMs) {
        this.#isProved = true
        await this.installer.removeOldVersions()
      }
      // Until it answers, it may not yet be listening for this signal, which would end it.
      if (this.#reloadWanted) child.signal('SIGHUP')
      this.#reloadWanted = false
      this.#hungAt = performance.now() + HUNG_MS
      this.refused = false
    } else if (performance.now() >= this.#hungAt) {
      this.app.error('The monitor has hung, and is being restarted.')
      child.signal('SIGKILL')
    }
  }

  /** Passes on a request of the set-up pages. @param {string} job @param {object} body */
  async setUp(job, body) {
    const { program } = this.installer
    if (!program) return undefined
    const socket = path.join(this.sockets, 'setup')
    if (!this.#setupServer?.child.running) {
      /** @type {(value?: unknown) => void} */
      let started = () => {}
      const ready = new Promise((resolve) => (started = resolve))
      const command = [program, 'workshop', ...this.#places(), '--socket', socket, '--url', serverUrl(this.app)]
      const child = this.#launch(command, (text) => (text.startsWith('ready') ? started() : this.app.error(text.trimEnd())))
      this.#setupServer = { child, ready: Promise.race([ready, child.ended]) }
    }
    await this.#setupServer.ready
    const answer = await ask({ socket }, `/${job}`, LONGEST_JOB_MS, body)
    this.#reloadWanted ||= ['save', 'restore'].includes(job) && answer?.status === 200
    return answer
  }

  async stop() {
    await Promise.all([this.installer.stop(), this.child?.stop(), this.#setupServer?.child.stop()])
    fs.rmSync(this.sockets, { recursive: true, force: true })
  }

  /** @param {string} program */
  #start(program) {
    const command = [program, 'run', ...this.#places(), '--page-socket', this.page.socket]
    // A file that is refused would be refused in the log every two seconds.
    const child = this.#launch(command, (text) => this.refused || this.app.error(text.trimEnd()))
    this.child = child
    this.#answeredAt = Infinity
    this.#isProved = this.#reloadWanted = false
    this.#hungAt = performance.now() + STARTS_WITHIN_MS
    child.ended.then((status) => {
      this.#endedAt = performance.now()
      this.refused = status === REFUSED_FILE
      this.#falseStarts = this.#isProved || this.refused ? 0 : this.#falseStarts + 1
    })
  }

  /** @param {string[]} command @param {(text: string) => void} printed */
  #launch(command, printed) {
    fs.mkdirSync(this.sockets, { recursive: true, mode: 0o700 }) // The system may have cleaned it away.
    return new Child(command, this.folder, printed)
  }

  #places() {
    return [this.file, '--state-dir', this.folder]
  }
}

/** @param {App} app */
function serverUrl(app) {
  const settings = app.config?.settings ?? {}
  const { LISTEN_FDS, EXTERNALPORT, SSLPORT, PORT } = process.env
  // The server's set-up offers port 80 or 443 by a socket of systemd's, which the settings do not show.
  const fromSystemd = Number(LISTEN_FDS) > 0 && Number(EXTERNALPORT)
  return settings.ssl
    ? `https://localhost:${fromSystemd || Number(SSLPORT) || settings.sslport || 3443}`
    : `http://127.0.0.1:${fromSystemd || Number(PORT) || settings.port || 3000}`
}

module.exports = { Monitor }
