// The web app's requests. The helm page's buttons are not here: they are PUTs, which the server itself authorises.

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

/** The server can be set to let any site call it with the admin's cookie. @param {WebRequest} request */
function isFromOurPage({ headers }) {
  const site = headers['sec-fetch-site']
  const ours = site ? site === 'same-origin' : !headers.origin || headers.origin.split('://')[1] === headers.host
  return ours && Boolean(headers['content-type']?.startsWith('application/json'))
}

/** @param {WebResponse} response @param {number} code @param {string} error */
const refuse = (response, code, error) => send(response, code, JSON.stringify({ error }))

/** @param {WebResponse} response @param {number} code @param {string} json */
function send(response, code, json) {
  response.statusCode = code
  response.setHeader('Content-Type', 'application/json')
  response.setHeader('Cache-Control', 'no-store')
  response.end(json)
}

module.exports = { setUp, status }
