// One HTTP request to a Python process, on its private socket or at its address.
const http = require('node:http')

const MOST_BYTES = 8 * 1024 * 1024

/**
 * @param {{socket: string} | {url: string}} where
 * @param {string} route
 * @param {number} timeoutMs
 * @param {object} [body] Makes it a POST, which is never sent to an address.
 * @returns {Promise<{status: number, text: string} | undefined>} Undefined if there was no answer.
 */
function ask(where, route, timeoutMs, body) {
  return new Promise((resolve) => {
    const options = {
      // So that the monitor can never take it for a request from its own machine.
      headers: { Via: '1.1 signalk-radsafe', 'Content-Type': 'application/json' },
      signal: AbortSignal.timeout(timeoutMs),
      agent: false
    }
    try {
      const request =
        'socket' in where
          ? http.request({ ...options, socketPath: where.socket, path: route, method: body ? 'POST' : 'GET' })
          : http.request(where.url.replace(/\/*$/, route), options)
      request.on('error', () => resolve(undefined))
      request.on('response', (response) => {
        let text = ''
        response.setEncoding('utf8').on('data', (more) => (text += more).length > MOST_BYTES && request.destroy())
        response.on('close', () => resolve(response.complete ? { status: response.statusCode ?? 0, text } : undefined))
      })
      request.end(body && 'socket' in where ? JSON.stringify(body) : undefined)
    } catch {
      resolve(undefined) // The address in the settings is not one.
    }
  })
}

module.exports = { ask }
