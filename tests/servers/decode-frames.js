// Decodes Yacht Devices RAW lines on standard input with canboatjs, to a JSON array.
const { FromPgn } = require('./signalk-2.38.0/node_modules/@canboat/canboatjs')

const parser = new FromPgn({ useCamel: true })
const lines = require('fs').readFileSync(0, 'utf8').split('\n').filter(Boolean)
const messages = lines.map((line) => parser.parseString(line)).filter(Boolean)
console.log(JSON.stringify(messages, (key, value) => (typeof value === 'bigint' ? String(value) : value)))
