// Decodes what a stand-in gateway was sent with canboatjs, to a JSON array. A line of hex is a Maretron frame.
const canboat = './signalk-2.38.0/node_modules/@canboat/canboatjs'
const { FromPgn } = require(canboat)
const { parseMaretronFrame } = require(`${canboat}/dist/maretron-ipg`)
const { encodeActisense } = require(`${canboat}/dist/stringMsg`)

function readable(line) {
  if (!/^a5[0-9a-f]+$/.test(line)) return line
  const { frame } = parseMaretronFrame(Buffer.from(line, 'hex'))
  return encodeActisense({ ...frame, prio: frame.priority, data: frame.payload })
}

const parser = new FromPgn({ useCamel: true })
const lines = require('fs').readFileSync(0, 'utf8').split('\n').filter(Boolean)
const messages = lines.map((line) => parser.parseString(readable(line))).filter(Boolean)
console.log(JSON.stringify(messages, (key, value) => (typeof value === 'bigint' ? String(value) : value)))
