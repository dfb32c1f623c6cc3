// Keeps a venv that holds the packed wheel. A new one is built beside the old, which goes on working meanwhile.
const { createHash } = require('node:crypto')
const fs = require('node:fs/promises')
const path = require('node:path')
const { setTimeout: sleep } = require('node:timers/promises')

const { Child } = require('./child')

const WHEELS = path.join(__dirname, '..', 'wheel')
const PYTHONS = ['python3', 'python3.14', 'python3.13', 'python3.12', 'python3.11']
const OLDEST_MINOR = 11
const FIRST_RETRY_S = 15
const LONGEST_RETRY_S = 900
const READY = 'radsafe-ready'

class Failure extends Error {
  /** @param {string} cause @param {string} fix @param {string} [output] */
  constructor(cause, fix, output = '') {
    super(cause)
    this.fix = fix
    this.output = output
  }
}

class Installer {
  /** @type {string | undefined} The `radsafe` command of the newest venv that works. */
  program
  /** @type {Trouble | undefined} */
  trouble
  progress = 'Looking for an earlier install'
  #stopping = new AbortController()
  /** @type {Child | undefined} */
  #child

  /** @param {App} app @param {string} folder @param {string} file @param {string} [python] */
  constructor(app, folder, file, python) {
    this.app = app
    this.folder = folder
    this.file = file
    this.pythons = python ? [python] : PYTHONS
    this.done = this.#keepTrying().catch(() => {})
  }

  async stop() {
    this.#stopping.abort()
    await this.#child?.stop()
    await this.done
  }

  /** Once nothing runs from them. */
  async removeOldVersions() {
    if (this.progress || this.trouble) return
    for (const venv of await this.#venvs()) {
      if (programOf(venv) !== this.program) await fs.rm(venv, { recursive: true, force: true })
    }
  }

  /** To an old version, if there is one, when the new one will not start. */
  async fallBack() {
    if (this.progress || this.trouble) return
    const old = await this.#working((await this.#venvs()).filter((venv) => programOf(venv) !== this.program))
    if (!old) return
    this.program = old
    this.trouble = {
      message: 'Radar monitor not upgraded: the new version does not start',
      fix: "The server's log has the reason. The old version goes on running."
    }
  }

  async #keepTrying() {
    for (let waitS = FIRST_RETRY_S; ; waitS = Math.min(2 * waitS, LONGEST_RETRY_S)) {
      try {
        await this.#install()
        this.progress = ''
        this.trouble = undefined
        return
      } catch (error) {
        this.#stopping.signal.throwIfAborted()
        const failure = error instanceof Failure ? error : explain(String(error))
        this.app.error(`${failure.message}\n${failure.output}`)
        this.progress = ''
        this.trouble = {
          message: `${this.program ? 'Radar monitor not upgraded' : 'Radar monitor not installed'}: ${failure.message}`,
          fix: `${failure.fix} It is tried again by itself.${this.program ? ' The old version goes on running.' : ''}`
        }
      }
      await sleep(1000 * waitS, undefined, { signal: this.#stopping.signal })
    }
  }

  async #install() {
    const wheel = path.join(WHEELS, (await fs.readdir(WHEELS)).filter((name) => name.endsWith('.whl'))[0])
    const digest = createHash('sha256').update(await fs.readFile(wheel)).digest('hex')
    const name = path.join(this.folder, `venv-${digest.slice(0, 12)}`)
    const found = await this.#venvs()
    this.program ??= await this.#working([...new Set([...found.filter((each) => each.startsWith(name)), ...found])])
    if (this.program?.startsWith(name)) return

    // One that was ready may have failed only this once, and be the only one that can be had at sea.
    let venv = name
    for (let count = 2; await isReady(venv); count++) venv = `${name}-${count}`
    this.progress = 'Installing, step 1 of 3: setting up Python'
    const python = await this.#python()
    await fs.rm(venv, { recursive: true, force: true })
    try {
      // The system's packages are visible for the sake of lgpio, which has no wheel for every Pi.
      await this.#must([python, '-m', 'venv', '--system-site-packages', venv])
      this.progress = 'Installing, step 2 of 3: downloading. This can take ten minutes on a Pi'
      await this.#must([path.join(venv, 'bin', 'pip'), 'install', '--quiet', '--prefer-binary', `${wheel}[nmea2000,gpio]`])
      this.progress = 'Installing, step 3 of 3: checking'
      await this.#must([programOf(venv), 'models'])
      if (this.program && (await this.#succeeds([this.program, 'check', this.file]))) {
        await this.#must([programOf(venv), 'check', this.file])
      }
      await this.#succeeds(['sync'])
      await fs.writeFile(path.join(venv, READY), '')
    } catch (error) {
      await fs.rm(venv, { recursive: true, force: true })
      throw error
    }
    this.program = programOf(venv)
  }

  async #venvs() {
    const names = (await fs.readdir(this.folder)).filter((name) => /^venv-[0-9a-f]{12}(-\d+)?$/.test(name))
    return names.map((name) => path.join(this.folder, name))
  }

  /** An upgrade of the system's Python breaks a venv, so each is tried. @param {string[]} venvs */
  async #working(venvs) {
    for (const venv of venvs) {
      if ((await isReady(venv)) && (await this.#succeeds([programOf(venv), '--version']))) return programOf(venv)
    }
  }

  async #python() {
    let tooOld = ''
    for (const python of this.pythons) {
      const [, major, minor] = /Python (\d+)\.(\d+)/.exec((await this.#run([python, '--version'])).output) ?? []
      if (major === '3' && Number(minor) >= OLDEST_MINOR) return python
      if (major) tooOld ||= `${major}.${minor}`
    }
    const fix = `It needs Python 3.${OLDEST_MINOR} or later`
    throw tooOld
      ? new Failure(`Python ${tooOld} is too old`, `${fix}. Upgrade to Raspberry Pi OS Bookworm or OpenPlotter 4.`)
      : new Failure('no Python', `${fix}. Run: sudo apt install python3 python3-venv. Or name one in the plugin's settings.`)
  }

  /** @param {string[]} command */
  async #run(command) {
    this.#stopping.signal.throwIfAborted()
    const child = (this.#child = new Child(command, this.folder))
    const status = await child.ended
    this.#stopping.signal.throwIfAborted()
    return { status, output: child.output }
  }

  /** @param {string[]} command */
  async #succeeds(command) {
    return (await this.#run(command)).status === 0
  }

  /** @param {string[]} command */
  async #must(command) {
    const { status, output } = await this.#run(command)
    if (status !== 0) throw explain(output)
  }
}

/** @param {string} venv */
const programOf = (venv) => path.join(venv, 'bin', 'radsafe')

/** @param {string} venv */
const isReady = (venv) => fs.stat(path.join(venv, READY)).then(Boolean, () => false)

/** @param {string} output */
function explain(output) {
  if (/no space left|ENOSPC/i.test(output)) return new Failure('the disk is full', 'Free 300 MB.', output)
  if (/ensurepip|No module named '?venv/i.test(output)) {
    return new Failure('Python lacks venv', 'Run: sudo apt install python3-venv.', output)
  }
  if (/Retrying \(|No matching distribution|Connection(Reset)?Error|timed out|SSLError/i.test(output)) {
    return new Failure('no network', 'Connect this computer to the internet once, and check its date.', output)
  }
  return new Failure('the install failed', "The server's log has the reason.", output)
}

module.exports = { Installer }
