// Keeps a venv that holds the packed wheel. A new one is built beside the old, which goes on working meanwhile.
const { createHash } = require('node:crypto')
const fs = require('node:fs/promises')
const path = require('node:path')
const { setTimeout: sleep } = require('node:timers/promises')

const { Child } = require('./child')
const { Failure, OLDEST_MINOR, UNEXPLAINED, explain, noPython, unsupported } = require('./failures')
const venvs = require('./venvs')
const waits = require('./waits')

const { isReady, programOf } = venvs

const WHEELS = path.join(__dirname, '..', 'wheel')
/** Run from its zip, so that neither pip nor python3-venv need be installed. */
const PIP = path.join(__dirname, '..', 'pip.zip', 'pip')
const PYTHONS = ['python3', 'python3.14', 'python3.13', 'python3.12', 'python3.11']
const LOAD_EVERYTHING = ['run', '--help']
const LONGEST_RETRY_S = 900

/** @typedef {{command: string, version: string, packages?: string}} Python `packages` were installed for it earlier. */

/** @param {unknown} error */
const asFailure = (error) => (error instanceof Failure ? error : explain(String(error)))

class Installer {
  /** @type {string | undefined} The `radsafe` command of the newest venv that works. */
  program
  /** @type {Trouble | undefined} */
  trouble = unsupported()
  progress = ''
  #isTrying = false
  #pythonHasChanged = false
  #stopping = new AbortController()
  /** @type {Child | undefined} */
  #child

  /** @param {App} app @param {string} folder @param {string} file @param {string} [python] */
  constructor(app, folder, file, python) {
    this.app = app
    this.folder = folder
    this.file = file
    this.pythons = python ? [python] : PYTHONS
    this.done = this.trouble ? Promise.resolve() : this.#keepTrying()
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
      if (programOf(venv) !== this.program) await venvs.remove(venv)
    }
  }

  /** When the monitor will not start: installs it again if it is broken, or else falls back to an old version. */
  async recover() {
    if (this.progress || !this.program) return
    if (!(await this.#loads(this.program))) {
      this.program = undefined
      if (!this.#isTrying) this.done = this.#keepTrying()
      return
    }
    if (this.trouble) return
    const old = await this.#working((await this.#venvs()).filter((venv) => programOf(venv) !== this.program))
    if (!old) return
    this.program = old
    this.trouble = {
      message: 'Radar monitor not upgraded: the new version does not start',
      fix: "The server's log has the reason. The old version goes on running."
    }
  }

  async #keepTrying() {
    const { signal } = this.#stopping
    this.#isTrying = true
    this.progress = 'Looking for an earlier install'
    for (let waitS = waits.firstRetryS; !signal.aborted; waitS = Math.min(2 * waitS, LONGEST_RETRY_S)) {
      try {
        await this.#install()
        this.trouble = undefined
        this.#isTrying = this.#pythonHasChanged = false
        return
      } catch (error) {
        if (!signal.aborted) this.#report(asFailure(error))
      } finally {
        this.progress = ''
      }
      await sleep(1000 * waitS, undefined, { signal }).catch(() => {})
    }
  }

  /** @param {Failure} failure */
  #report({ message: cause, fix, output }) {
    this.app.error(`${cause}\n${output}`)
    const again = 'It is tried again by itself.'
    if (this.program) {
      this.trouble = { message: `Radar monitor not upgraded: ${cause}`, fix: `${fix} ${again} The old version goes on running.` }
    } else if (this.#pythonHasChanged) {
      const why = "This computer's Python has changed, so the monitor must be installed again."
      this.trouble = { message: `Radar monitor stopped by a change of Python: ${cause}`, fix: `${why} ${fix} ${again}` }
    } else {
      this.trouble = { message: `Radar monitor not installed: ${cause}`, fix: `${fix} ${again}` }
    }
  }

  async #install() {
    await venvs.moveOutOf(this.folder)
    const wheel = path.join(WHEELS, (await fs.readdir(WHEELS)).filter((name) => name.endsWith('.whl'))[0])
    const digest = createHash('sha256').update(await fs.readFile(wheel)).digest('hex')
    const name = path.join(venvs.folderBeside(this.folder), `venv-${digest.slice(0, 12)}`)
    const found = await this.#venvs()
    this.program ??= await this.#working([...new Set([...found.filter((each) => each.startsWith(name)), ...found])])
    if (this.program?.startsWith(name)) return

    // One that was ready may have failed only this once, and be the only one that can be had at sea.
    let venv = name
    for (let count = 2; await isReady(venv); count++) venv = `${name}-${count}`
    this.progress = 'Installing, step 1 of 3: setting up Python'
    const ready = (await Promise.all(found.map(isReady))).flatMap((is, index) => (is ? [found[index]] : []))
    const python = await this.#python(ready)
    this.#pythonHasChanged = !python.packages && (await Promise.all(ready.map(venvs.hasPackages))).includes(true)
    await this.#build(venv, wheel, python).catch((error) => {
      if (!python.packages || asFailure(error).message !== UNEXPLAINED) throw error
      this.app.error(asFailure(error).output)
      return this.#build(venv, wheel, { ...python, packages: undefined }) // They may be damaged.
    })
    this.program = programOf(venv)
  }

  /** @param {string} venv @param {string} wheel @param {Python} python */
  async #build(venv, wheel, { command, version, packages }) {
    const pip = [path.join(venv, 'bin', 'python'), PIP, 'install', '--quiet', '--prefer-binary', '--disable-pip-version-check']
    await venvs.remove(venv)
    try {
      await this.#must([command, '-c', 'import sqlite3, ssl, venv, zlib'])
      // The system's packages are visible for the sake of lgpio, which has no wheel for every Pi.
      await this.#must([command, '-m', 'venv', '--without-pip', '--system-site-packages', venv])
      this.progress = `Installing, step 2 of 3: ${packages ? 'copying' : 'downloading'}. This can take ten minutes on a Pi`
      // With these, pip downloads only what is new, so an upgrade usually needs no network.
      if (packages) await fs.cp(packages, venvs.packagesOf(venv, version), { recursive: true, preserveTimestamps: true })
      await this.#must([...pip, '--force-reinstall', '--no-deps', wheel])
      await this.#must([...pip, `${wheel}[nmea2000,gpio]`])
      this.progress = 'Installing, step 3 of 3: checking'
      await this.#must([programOf(venv), ...LOAD_EVERYTHING], UNEXPLAINED)
      if (this.program && (await this.#succeeds([this.program, 'check', this.file]))) {
        await this.#must([programOf(venv), 'check', this.file], "the new version refuses the boat's file")
      }
      await this.#succeeds(['sync'])
      await venvs.markReady(venv)
    } catch (error) {
      await venvs.remove(venv)
      throw error
    }
  }

  #venvs() {
    return venvs.list(venvs.folderBeside(this.folder))
  }

  /** An upgrade of the system's Python breaks a venv, so each is tried. @param {string[]} found */
  async #working(found) {
    for (const venv of found) {
      if ((await isReady(venv)) && (await this.#loads(programOf(venv)))) return programOf(venv)
    }
  }

  /** One that already has the packages is the best. @param {string[]} ready @returns {Promise<Python>} */
  async #python(ready) {
    let first, tooOld
    for (const command of this.pythons) {
      const [, version, minor] = /Python (\d+\.(\d+))/.exec((await this.#run([command, '--version'])).output) ?? []
      if (!version?.startsWith('3.') || Number(minor) < OLDEST_MINOR) {
        tooOld ??= version
        continue
      }
      first ??= { command, version }
      for (const packages of ready.map((venv) => venvs.packagesOf(venv, version))) {
        if (await venvs.exists(packages)) return { command, version, packages }
      }
    }
    if (!first) throw noPython(tooOld)
    return first
  }

  /** @param {string[]} command */
  async #run(command) {
    this.#stopping.signal.throwIfAborted()
    const child = (this.#child = new Child(command, this.folder))
    const status = await child.ended
    this.#stopping.signal.throwIfAborted()
    return { status, output: child.output }
  }

  /** A program that a power cut has emptied succeeds too, but prints nothing. @param {string} program */
  async #loads(program) {
    const { status, output } = await this.#run([program, ...LOAD_EVERYTHING])
    return status === 0 && Boolean(output)
  }

  /** @param {string[]} command */
  async #succeeds(command) {
    return (await this.#run(command)).status === 0
  }

  /** @param {string[]} command @param {string} [cause] Unless it is to be found in the output. */
  async #must(command, cause) {
    const { status, output } = await this.#run(command)
    if (status !== 0) throw cause ? new Failure(cause, "The server's log has the reason.", output) : explain(output)
  }
}

module.exports = { Installer }
