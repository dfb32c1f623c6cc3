const js = require('@eslint/js')
const globals = require('globals')

module.exports = [
  js.configs.recommended,
  { files: ['*.js', 'lib/*.js', 'test/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['setup/*.js'], languageOptions: { sourceType: 'module', globals: globals.browser } },
  // Plotters' browsers are as old as Chrome 45.
  {
    files: ['public/*.js', '**/web/static/*.js'],
    languageOptions: { ecmaVersion: 5, sourceType: 'script', globals: { ...globals.browser, page: 'readonly' } }
  }
]
