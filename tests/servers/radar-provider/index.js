// A stand-in for mayara. Tests steer it with POST /plugins/radar-provider/rig.
module.exports = (app) => {
  const rig = { radars: {}, hangs: false, deltas: true, obeys: true, commands: [] }

  const answer = (value) => (rig.hangs ? new Promise(() => {}) : Promise.resolve(value))
  const announce = (id) => {
    const values = [{ path: `radars.${id}.controls.power`, value: { value: rig.radars[id].power } }]
    if (rig.deltas) app.handleMessage('radar-provider', { updates: [{ values }] })
  }
  const controls = (id) => Object.fromEntries(Object.entries(rig.radars[id]).map(([key, value]) => [key, { value }]))

  const methods = {
    getRadars: () => answer(Object.keys(rig.radars)),
    getRadarInfo: (id) => answer({ id, name: id }),
    getState: (id) => answer({ id, controls: controls(id) }),
    setControl: (id, control, value) => {
      rig.commands.push([id, control, value])
      if (rig.obeys) {
        rig.radars[id][control] = value
        announce(id)
      }
      return answer({ success: true })
    }
  }

  return {
    id: 'radar-provider',
    name: 'Test radar provider',
    schema: {},
    start: () => app.radarApi.register('radar-provider', { name: 'Test radar provider', methods }),
    stop: () => {},
    registerWithRouter: (router) =>
      router.post('/rig', (request, response) => {
        Object.assign(rig, request.body)
        Object.keys(request.body.radars || {}).forEach(announce)
        response.json(rig)
      })
  }
}
