// Preloaded into signalk-server, which would otherwise listen on every address and look for updates.
const dns = require('dns')
const net = require('net')

const listen = net.Server.prototype.listen
net.Server.prototype.listen = function (port, ...rest) {
  if (typeof port === 'object') return listen.call(this, { ...port, host: '127.0.0.1' }, ...rest)
  return listen.call(this, port, '127.0.0.1', ...rest.filter((each) => typeof each === 'function'))
}

const lookup = dns.lookup
dns.lookup = (host, ...rest) => {
  if (host === 'localhost' || host === '127.0.0.1') return lookup(host, ...rest)
  process.nextTick(rest.pop(), Object.assign(new Error(`no network for ${host}`), { code: 'ENOTFOUND' }))
}
