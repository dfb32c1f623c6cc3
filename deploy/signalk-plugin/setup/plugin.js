// Asks the plugin, which passes each request on to Python.
const ROUTES = '../../plugins/signalk-radsafe/setup/'
const ACCESS_REQUESTS = '../../skServer/security/access/requests/'
const NO_ANSWER = 'The Signal K server does not answer.'
/** A weak signal leaves a request hanging. This is longer than the plugin waits for Python. */
const LONGEST_MS = 70_000

export class Refusal extends Error {
  /** @param {number} status @param {string} text */
  constructor(status, text) {
    super(text)
    this.status = status
  }
}

/** @param {string} method @param {string} url @param {object} body */
async function send(method, url, body, withinMs = LONGEST_MS) {
  const limit = new AbortController()
  setTimeout(() => limit.abort(), withinMs)
  const request = { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal: limit.signal }
  const response = await fetch(url, request).catch(() => undefined)
  if (!response) throw new Refusal(0, NO_ANSWER)
  if (response.status === 401) throw new Refusal(401, 'Set-up is for admins. Log in to the Signal K server as one.')
  const answer = await response.json().catch(() => undefined)
  if (!response.ok) throw new Refusal(response.status, answer?.error ?? "That failed. The server's log has the reason.")
  return answer
}

/** @param {string} job @param {object} [body] @param {number} [withinMs] @returns {Promise<any>} */
export async function ask(job, body = {}, withinMs) {
  const answer = await send('POST', ROUTES + job, body, withinMs)
  if (!answer) throw new Refusal(0, NO_ANSWER) // It was cut off on its way.
  return answer
}

/** By the server's own route, so it is the server that checks that this is an admin. */
export async function approveTheMonitor() {
  const { client_id: id } = await ask('access')
  if (!id) throw new Refusal(404, "Approve it under the server's Security, Access Requests.")
  await send('PUT', `${ACCESS_REQUESTS}${encodeURIComponent(id)}/approved`, { permissions: 'readwrite', expiration: 'NEVER' })
}

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error))

/** @param {number} ms */
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
