// The plugin's long waits. Tests shorten them through RADSAFE_TEST_WAITS, which holds JSON.
module.exports = {
  /** A monitor that is already running connects, and beats, within this. */
  listenMs: 3500,
  /** A monitor that ends sooner has made a false start, and the old version is kept until then. */
  provedAfterMs: 30_000,
  firstRetryS: 15,
  .../** @type {{}} */ (JSON.parse(process.env.RADSAFE_TEST_WAITS ?? '{}'))
}
