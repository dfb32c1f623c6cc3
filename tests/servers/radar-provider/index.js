// A stand-in for mayara. Tests steer it with POST /plugins/radar-provider/rig.
module.exports = (app) => {
  const rig = { radars: {}, hangs: false, deltas: true, obeys: true, furuno: false, commands: [] }

  const answer = (value) => (rig.hangs ? new Promise(() => {}) : Promise.resolve(value))
  const announce = (id) => {
    const values = [{ path: `radars.${id}.controls.power`, value: { value: rig.radars[id].power } }]
    if (rig.deltas) app.handleMessage('radar-provider', { updates: [{ values }] })
  }
  const controls = (id) => Object.fromEntries(Object.entries(rig.radars[id]).map(([key, value]) => [key, { value }]))

  // A dual-range Furuno NXT: standby to either range stops both, a moment later. But if mayara
  // is told to stop B while it knows both to transmit, it then sends transmit to A.
  const standByAsFuruno = (id) => {
    const [a, b] = ['A', 'B'].map((range) => id.slice(0, -1) + range)
    const restartsA = id === b && [a, b].every((each) => rig.radars[each].power === 2)
    return () => {
      rig.radars[a].power = restartsA ? 2 : 1
      rig.radars[b].power = 1
      if (restartsA) rig.commands.push([a, 'power', 2])
      announce(a)
      announce(b)
    }
  }

  const methods = {
    getRadars: () => answer(Object.keys(rig.radars)),
    getRadarInfo: (id) => answer({ id, name: id }),
    getState: (id) => answer({ id, controls: controls(id) }),
    setControl: (id, control, value) => {
      rig.commands.push([id, control, value])
      if (rig.obeys && rig.furuno) setTimeout(standByAsFuruno(id), 100)
      else if (rig.obeys) {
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
