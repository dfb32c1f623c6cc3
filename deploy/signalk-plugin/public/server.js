// How the helm page reaches the monitor when the server serves it: by the server's routes, under its permissions.
(function () {
  'use strict'

  var API = '../signalk/v1/api/'
  var LOG_IN = '../admin/#/login?redirect=' + location.pathname
  var ASK_AGAIN_MS = 100
  var MOST_ASKS = 20
  var lost = /** @type {HTMLElement} */ (document.getElementById('lost'))
  var usualLost = lost.innerHTML
  var explained = ''

  /** @typedef {(code: number, answer: any) => void} Done */

  /** @param {string} method @param {string} url @param {object | null} body @param {number} timeoutMs @param {Done} done */
  function call(method, url, body, timeoutMs, done) {
    var http = new XMLHttpRequest()
    http.open(method, url)
    http.timeout = timeoutMs
    http.onloadend = function () {
      var answer
      try {
        answer = JSON.parse(http.responseText)
      } catch (error) { // eslint-disable-line no-unused-vars
        answer = null
      }
      done(http.status === 200 && !answer ? 0 : http.status, answer || {})
    }
    if (body) http.setRequestHeader('Content-Type', 'application/json')
    http.send(body ? JSON.stringify(body) : null)
  }

  /** @param {HTMLElement} parent @param {string} text @param {string} href */
  function addLink(parent, text, href) {
    var link = parent.appendChild(document.createElement('a'))
    link.className = 'button'
    link.textContent = text
    link.href = href
    return link
  }

  /** Why there is nothing to show. @param {number} code @param {string} [error] */
  function explain(code, error) {
    var text = code === 401 ? 'Log in to the Signal K server to see this page.' : error || ''
    if (text === explained) return
    explained = text
    if (!text) {
      lost.innerHTML = usualLost
      return
    }
    lost.textContent = text
    lost.appendChild(document.createElement('br'))
    addLink(lost, code === 401 ? 'Log in' : 'Open the set-up', code === 401 ? LOG_IN : 'setup/')
  }

  /** The server answers a PUT before the monitor has. @param {number} timeoutMs @param {Done} done @param {number} asks @returns {Done} */
  function untilCompleted(timeoutMs, done, asks) {
    return function (code, answer) {
      var result = answer.statusCode || code
      if (answer.state === 'PENDING' && asks < MOST_ASKS) {
        setTimeout(function () {
          call('GET', '..' + answer.href, null, timeoutMs, untilCompleted(timeoutMs, done, asks + 1))
        }, ASK_AGAIN_MS)
      } else if (result === 401 || result === 403) {
        done(403, { error: 'Only a user who may write to the Signal K server can do that.', link: { label: 'Log in', href: LOG_IN } })
      } else {
        done(result, { error: result === 409 ? answer.message : '' })
      }
    }
  }

  window.signalkServer = { routes: API + 'radsafe/', logIn: { label: 'Log in', href: LOG_IN } }

  window.throughTheServer = function (route, body, done, timeoutMs) {
    if (body) {
      var value = JSON.parse(JSON.stringify(body))
      value.action = route
      call('PUT', API + 'vessels/self/sensors/radsafe/press', { value: value }, timeoutMs, untilCompleted(timeoutMs, done, 0))
      return
    }
    call('GET', API + 'radsafe/status', null, timeoutMs, function (code, answer) {
      if (answer.needsSetUp && !page.status) return location.replace('setup/')
      explain(code, answer.error)
      done(code, answer)
    })
  }

  // A plain link: a phone's footer has no room for a third button.
  var footer = /** @type {HTMLElement} */ (document.querySelector('footer p'))
  footer.appendChild(document.createTextNode(' '))
  addLink(footer, 'Set-up', 'setup/').className = ''
})()
