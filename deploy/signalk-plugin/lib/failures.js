// Why an install failed, and the fix that fits this computer.
const fs = require('node:fs')

const OLDEST_MINOR = 11
const UNEXPLAINED = 'the install failed'
const NEEDS = `It needs Python 3.${OLDEST_MINOR} or later.`
const OR_NAME_ONE = "If it is already there, name it in the plugin's settings."

class Failure extends Error {
  /** @param {string} cause @param {string} fix @param {string} [output] */
  constructor(cause, fix, output = '') {
    super(cause)
    this.fix = fix
    this.output = output
  }
}

/** How to get a whole Python, and a newer one. The first that fits is used, so the narrowest comes first. */
const PLATFORMS = [
  {
    fits: () => process.platform === 'darwin',
    whole: 'Install Python from python.org.',
    newer: 'Install a newer Python from python.org.'
  },
  {
    fits: () => fs.existsSync('/opt/victronenergy'),
    whole: "Update Venus OS. If that does not help, run the monitor on another computer, and join it in the plugin's settings.",
    newer: 'Update Venus OS.'
  },
  {
    fits: () => process.env.IS_IN_DOCKER === 'true',
    whole: "Use Signal K's official Docker image on Ubuntu, which has Python.",
    newer: "Use the latest of Signal K's official Docker images."
  },
  {
    fits: () => fs.existsSync('/usr/bin/apt'),
    whole: 'Run: sudo apt install python3.',
    newer: 'Upgrade the system. On a Pi, that means Raspberry Pi OS Bookworm or OpenPlotter 4.'
  }
]
const ANY_OTHER = { whole: "Install Python with this system's package manager.", newer: 'Upgrade the system.' }

const platform = () => PLATFORMS.find((each) => each.fits()) ?? ANY_OTHER

/** @returns {Trouble | undefined} */
function unsupported() {
  if (process.platform !== 'win32') return undefined
  return {
    message: 'Radar monitor not installed: Windows is not supported',
    fix: "Run the monitor on a Raspberry Pi or another Linux computer, and join it in the plugin's settings."
  }
}

/** @param {string} [tooOld] The version of one that was found. */
function noPython(tooOld) {
  return tooOld
    ? new Failure(`Python ${tooOld} is too old`, `${NEEDS} ${platform().newer} ${OR_NAME_ONE}`)
    : new Failure('no Python', `${NEEDS} ${platform().whole} ${OR_NAME_ONE}`)
}

/** @param {string} output */
function explain(output) {
  if (/no space left|ENOSPC/i.test(output)) return new Failure('the disk is full', 'Free 300 MB.', output)
  if (/EROFS|EACCES/.test(output)) {
    return new Failure('its folder cannot be written', "Let the server's user write in the server's own folder.", output)
  }
  const missing = /No module named '?_?(venv|sqlite3|ssl|zlib)\b/.exec(output)
  if (missing) return new Failure(`Python lacks ${missing[1]}`, platform().whole, output)
  if (/Retrying \(|No matching distribution|Connection(Reset)?Error|timed out|SSLError/i.test(output)) {
    return new Failure('no network', 'Connect this computer to the internet once, and check its date.', output)
  }
  return new Failure(UNEXPLAINED, "The server's log has the reason.", output)
}

module.exports = { Failure, OLDEST_MINOR, UNEXPLAINED, explain, noPython, unsupported }
