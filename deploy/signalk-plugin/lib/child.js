// A program that cannot outlive the server, however that ends.
const { spawn } = require('node:child_process')

const GRACE_S = 4
const MOST_OUTPUT = 8192
// Its standard input closes when the server dies, or when we close it. Then it ends the child's whole group.
const REAPER = `read _; kill -TERM -$1; kill -CONT -$1; sleep ${GRACE_S}; kill -KILL -$1`

class Child {
  /** The end of all that it has printed. */
  output = ''
  running = true

  /**
   * @param {string[]} command
   * @param {string} folder
   * @param {(text: string) => void} [printed]
   */
  constructor([program, ...rest], folder, printed) {
    const child = spawn(program, rest, { cwd: folder, detached: true, stdio: ['ignore', 'pipe', 'pipe'] })
    const reaper = child.pid
      ? spawn('/bin/sh', ['-c', REAPER, 'radsafe-reaper', `${child.pid}`], {
          detached: true,
          stdio: ['pipe', 'ignore', 'ignore']
        })
      : undefined
    reaper?.on('error', () => child.kill('SIGKILL'))
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text) => {
        this.output = (this.output + text).slice(-MOST_OUTPUT)
        printed?.(text)
      })
    }
    this.process = child
    this.reaper = reaper
    /** @type {Promise<number | null>} Its exit status: null if it was killed, or could not be started. */
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => {
        this.output += error.message
        resolve(null)
      })
      child.on('close', resolve)
    })
    this.ended.then(() => {
      this.running = false
      reaper?.kill('SIGKILL')
    })
  }

  /** @param {NodeJS.Signals} signal */
  signal(signal) {
    this.process.kill(signal)
  }

  async stop() {
    this.reaper?.stdin?.destroy()
    await this.ended
  }
}

module.exports = { Child }
