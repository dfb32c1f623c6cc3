// Where the venvs are kept: in the server's own folder, but out of its backups.
const fs = require('node:fs/promises')
const path = require('node:path')

// A backup takes all of the server's folder but what is named *.log, and a restore ruins a venv. No other folder
// will do: on Venus OS only this one can be written, and in Docker only this one outlives the container.
const FOLDER = 'signalk-radsafe-python.log'
const READY = 'radsafe-ready'

/** @param {string} file */
const exists = (file) => fs.stat(file).then(Boolean, () => false)

/** @param {string} venv */
const programOf = (venv) => path.join(venv, 'bin', 'radsafe')

/** @param {string} venv */
const isReady = (venv) => exists(path.join(venv, READY))

/** @param {string} venv */
const markReady = (venv) => fs.writeFile(path.join(venv, READY), '')

/** @param {string} venv */
const remove = (venv) => fs.rm(venv, { recursive: true, force: true })

/** @param {string} venv @param {string} version Of Python, such as 3.11. */
const packagesOf = (venv, version) => path.join(venv, 'lib', `python${version}`, 'site-packages')

/** For any version of Python. @param {string} venv */
const hasPackages = (venv) => exists(path.join(venv, 'lib'))

/** @param {string} dataFolder */
const folderBeside = (dataFolder) => path.join(dataFolder, '..', '..', FOLDER)

/** @param {string} folder */
async function list(folder) {
  const names = await fs.readdir(folder).catch(() => [])
  return names.filter((name) => /^venv-[0-9a-f]{12}(-\d+)?$/.test(name)).map((name) => path.join(folder, name))
}

/**
 * Version 0.2 kept its venv in the data folder, and restoring a backup of that time puts one there again.
 * @param {string} dataFolder
 */
async function moveOutOf(dataFolder) {
  const folder = folderBeside(dataFolder)
  await fs.mkdir(folder, { recursive: true })
  for (const old of await list(dataFolder)) {
    const venv = path.join(folder, path.basename(old))
    if ((await isReady(old)) && !(await isReady(venv))) {
      await remove(venv)
      await fs.rename(old, venv).catch(() => copyWhole(old, venv))
    }
    await remove(old)
  }
  // Its command names the venv's Python. This is done at every start, since a power cut may come just before it.
  for (const venv of await list(folder)) {
    const old = path.join(dataFolder, path.basename(venv))
    const script = await fs.readFile(programOf(venv), 'utf8').catch(() => '')
    if (!script.includes(old)) continue
    await fs.writeFile(`${programOf(venv)}.new`, script.replaceAll(old, () => venv), { mode: 0o755, flush: true })
    await fs.rename(`${programOf(venv)}.new`, programOf(venv))
  }
}

/** To another disk. @param {string} old @param {string} venv */
async function copyWhole(old, venv) {
  await fs.cp(old, venv, { recursive: true, verbatimSymlinks: true, filter: (file) => path.basename(file) !== READY })
  await markReady(venv)
}

module.exports = { exists, folderBeside, hasPackages, isReady, list, markReady, moveOutOf, packagesOf, programOf, remove }
