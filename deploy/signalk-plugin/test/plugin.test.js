// Loads the plugin as the App Store's registry does, with a stand-in for the server. `make test` tries it in real servers.
const assert = require('node:assert/strict')
const { EventEmitter } = require('node:events')
const os = require('node:os')
const { test } = require('node:test')
const { setImmediate: nextTurn } = require('node:timers/promises')

const newPlugin = require('..')

function standIn(more) {
  const said = { statuses: [], errors: [], putHandlers: [] }
  const app = Object.assign(new EventEmitter(), more, {
    subscriptionmanager: { subscribe() {} },
    getDataDirPath: os.tmpdir,
    getSelfPath() {},
    handleMessage() {},
    registerPutHandler: (_context, _path, handler) => said.putHandlers.push(handler),
    setPluginStatus: (text) => said.statuses.push(text),
    setPluginError: (text) => said.errors.push(text),
    error: (text) => said.errors.push(text)
  })
  return { app, said }
}

for (const [lack, more] of Object.entries({ configuration: {}, settings: { config: {} }, connections: { config: { settings: {} } } })) {
  test(`it loads, starts and stops in a server with no ${lack}`, async () => {
    const { app, said } = standIn(more)
    const plugin = newPlugin(app)
    assert.equal(plugin.id, require('../package.json').name)
    plugin.start({ join: true })
    await nextTurn()
    await plugin.stop()
    assert.deepEqual(said.errors, [])
    assert.match(said.statuses[0], /^Listening for a monitor/)
  })
}

test('it puts nothing but an alert on the bus', async () => {
  const { app, said } = standIn({ isNmea2000OutAvailable: true })
  const sent = []
  app.on('nmea2000out', (line) => sent.push(Number(line.split(',')[2])))
  const plugin = newPlugin(app)
  plugin.start({ join: true })
  const statuses = [127237, 126983].map((pgn) => said.putHandlers[0]('', '', [{ pgn, data: '00' }]).statusCode)
  await plugin.stop()
  assert.deepEqual([statuses, sent], [[400, 200], [126983]])
})
