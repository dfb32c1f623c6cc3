// The web app's requests. The helm page's buttons are not here: they are PUTs, which the server itself authorises.
const http = require('node:http')
const { pipeline } = require('node:stream')

/** The server's name for a reader who has not logged in. */
const ANYONE = 'AUTO'
const PASSED_ON = ['content-type', 'content-disposition', 'content-security-policy', 'cache-control', 'x-content-type-options']
const LOG_IS_ELSEWHERE = 'This monitor runs outside the server. To read its log, open its own helm page, which is usually on port 8090.'
const JOINED =
  'This monitor runs outside the server, so it is set up there: edit /etc/radsafe/radsafe.yaml, ' +
  'and use the radsafe command.'
const DISABLED = 'The plugin is not enabled. Turn it on under Plugin Config, Radar safety.'

/** @typedef {import('./supervisor').Supervisor | undefined} Supervisor */

/** @param {Supervisor} supervisor @param {WebResponse} response */
async function status(supervisor, response) {
  const answer = supervisor?.monitor || supervisor?.joined ? await supervisor.page() : undefined
  if (answer?.status === 200) return send(response, 200, answer.text)
  send(response, 503, JSON.stringify({ error: supervisor?.whyNoPage ?? DISABLED, needsSetUp: supervisor?.needsSetUp }))
}

/** @param {Supervisor} supervisor @param {WebRequest} request @param {WebResponse} response */
async function setUp(supervisor, request, response) {
  const { job } = request.params
  if (!isFromOurPage(request)) return refuse(response, 403, 'Only the set-up page itself can do this.')
  if (!supervisor) return refuse(response, 503, DISABLED)
  if (supervisor.joined) return refuse(response, 409, JOINED)
  if (job === 'state') return send(response, 200, JSON.stringify({ status: supervisor.status, trouble: supervisor.trouble }))
  if (!/^[a-z-]{1,20}$/.test(job)) return refuse(response, 404, 'There is no such request.')
  const token = ['form', 'sound', 'test-alarm'].includes(job) ? request.cookies?.JAUTHENTICATION : undefined
  const answer = await supervisor.monitor?.setUp(job, { ...request.body, token }).catch(() => undefined)
  if (answer) send(response, answer.status, answer.text)
  else refuse(response, 503, supervisor.status)
}

/**
 * It holds names, so a secured server's leave for anyone to read is not enough.
 * @param {App} app @param {Supervisor} supervisor @param {string} file @param {WebRequest} request @param {WebResponse} response
 */
function log(app, supervisor, file, request, response) {
  const isLoggedIn = (request.skPrincipal?.identifier ?? ANYONE) !== ANYONE
  if (!isLoggedIn && !app.securityStrategy?.isDummy()) return refuse(response, 401, 'Log in to the Signal K server to read the log.')
  if (!isFromOurSite(request)) return refuse(response, 403, 'Only the helm page itself can read the log.')
  if (supervisor?.joined) return refuse(response, 409, LOG_IS_ELSEWHERE)
  if (!supervisor?.monitor) return refuse(response, 503, supervisor?.whyNoPage ?? DISABLED)
  const { search } = new URL(request.url ?? '', 'http://localhost')
  const asked = http.get({ socketPath: supervisor.monitor.page.socket, path: `/api/log${file}${search}`, agent: false })
  asked.on('response', (answer) => {
    response.statusCode = answer.statusCode ?? 502
    for (const name of PASSED_ON) if (answer.headers[name]) response.setHeader(name, answer.headers[name])
    pipeline(answer, response, () => {})
  })
  asked.on('error', () => response.headersSent || refuse(response, 503, supervisor.whyNoPage))
  response.on('close', () => asked.destroy())
}

/** The server can be set to let any site call it with the user's cookie. @param {WebRequest} request */
function isFromOurSite({ headers }) {
  const site = headers['sec-fetch-site']
  return site ? site === 'same-origin' || site === 'none' : !headers.origin || headers.origin.split('://')[1] === headers.host
}

/** @param {WebRequest} request */
const isFromOurPage = (request) => isFromOurSite(request) && Boolean(request.headers['content-type']?.startsWith('application/json'))

/** @param {WebResponse} response @param {number} code @param {string} error */
const refuse = (response, code, error) => send(response, code, JSON.stringify({ error }))

/** @param {WebResponse} response @param {number} code @param {string} json */
function send(response, code, json) {
  response.statusCode = code
  response.setHeader('Content-Type', 'application/json')
  response.setHeader('Cache-Control', 'no-store')
  response.end(json)
}

module.exports = { log, setUp, status }
