// Preloaded into signalk-server, so that each test can afford a server of its own.
// Most of a start goes on compiling, and on libraries that few tests reach. Those are loaded when first used.
const Module = require('module')
const net = require('net')
const path = require('path')

Module.enableCompileCache(path.join(__dirname, '..', '..', 'build', 'node-cache'))
// Node would write the cache at its exit, but the tests kill their servers.
const listen = net.Server.prototype.listen
net.Server.prototype.listen = function (...options) {
  Module.flushCompileCache()
  return listen.apply(this, options)
}

function once(make) {
  let made
  return () => (made ??= make())
}

const lazyObject = (get) => new Proxy({}, { get: (_, key) => get()[key] })
const lazyFunctions = (get) => new Proxy({}, { get: (_, key) => (...values) => get()[key](...values) })

const LAZY = {
  mathjs: lazyFunctions,
  'api-schema-builder': (get) => ({ buildSchemaSync: (api) => lazyObject(once(() => get().buildSchemaSync(api))) }),
  './swagger-ui-bundle.js': lazyObject,
  './swagger-ui-standalone-preset.js': lazyObject
}

const load = Module._load
Module._load = (name, ...rest) => (Object.hasOwn(LAZY, name) ? LAZY[name](once(() => load(name, ...rest))) : load(name, ...rest))
