// Runs or joins the Python monitor, watches it, and lends it the server's port and bus. It raises no alarm about a person.
const { Bus } = require('./lib/bus')
const { Supervisor, USUAL_PAGE } = require('./lib/supervisor')
const routes = require('./lib/routes')

/** @param {App} app */
module.exports = (app) => {
  const bus = new Bus(app)
  /** @type {Supervisor | undefined} */
  let supervisor
  let turn = Promise.resolve()

  /** In turn: the server may start us again before the last stop has finished. @param {Options} [options] */
  const replaceSupervisor = (options) =>
    (turn = turn
      .then(async () => {
        const old = supervisor
        supervisor = undefined
        await old?.stop()
        supervisor = options && new Supervisor(app, options, bus)
      })
      .catch((error) => app.setPluginError(String(error))))

  return {
    id: 'signalk-radsafe',
    name: 'Radar safety',
    description:
      "Alarms when someone is in the radar's beam. Enable it, then open Webapps, Radar safety, to describe your boat. " +
      'It is an aid: always switch the radar off before going aloft.',
    schema: {
      type: 'object',
      properties: {
        // It holds nothing. The admin pages allow a link only in the description of an array.
        start: {
          type: 'array',
          items: { type: 'string' },
          title: 'Start here',
          description:
            'Save this page as it is, to enable the plugin. Then [open the set-up](../signalk-radsafe/setup/), which is also ' +
            'under Webapps, Radar safety. Most boats need none of the settings below.'
        },
        join: {
          type: 'boolean',
          title: 'Never run the monitor here: only join one that is installed separately',
          description: 'One that is already running is joined in any case.',
          default: false
        },
        url: { type: 'string', title: "The address of that monitor's own page", default: USUAL_PAGE },
        python: { type: 'string', title: 'The Python program to use', description: 'Leave it empty to have one found.' }
      }
    },

    uiSchema: { start: { 'ui:options': { enableMarkdownInDescription: true, addable: false } } },

    /** @param {Options} options */
    start(options) {
      bus.open()
      replaceSupervisor(options ?? {})
    },

    stop: () => replaceSupervisor(),

    /** The server lets only admins reach these. @param {{post: Route}} router */
    registerWithRouter(router) {
      router.post('/setup/:job', (request, response) => routes.setUp(supervisor, request, response))
    },

    /** And these, whoever may read its data. The log asks for more. @param {{get: Route}} router */
    signalKApiRoutes(router) {
      router.get('/radsafe/status', (_, response) => routes.status(supervisor, response))
      for (const file of ['', '/entries.csv', '/statement']) {
        router.get(`/radsafe/log${file}`, (request, response) => routes.log(app, supervisor, file, request, response))
      }
      return router
    }
  }
}
