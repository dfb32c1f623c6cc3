// Sound and vibration: for what the monitor says, and for losing the monitor while someone depends on it.
(function () {
  'use strict';

  /** A shorter gap is usual on a boat's Wi-Fi. */
  var LOST_AFTER_S = 3;
  var QUIET_S = { silence: 30, acknowledge: 360 };
  /** So that a second tap does not land on whatever is under the button. */
  var CONFIRMED_MS = 2000;

  var byId = page.byId;
  var speaker = page.speaker;
  var prompt = byId('sound').textContent;
  var seconds = 0;
  var lostForS = 0;
  var quietForS = 0;
  /** @type {string[] | null} The occurrences that are quiet on this page alone, or null for the loss of the monitor. */
  var quieted = null;
  var touchedAt = -Infinity;

  /** @param {number} hertz @param {number[]} rhythm Milliseconds on and off. */
  function play(hertz, rhythm) {
    if (navigator.vibrate) { navigator.vibrate(rhythm); }
    speaker.play(hertz, rhythm);
  }

  /** What sounds now: 'alarm', 'warn', or nothing. What was sounding goes on, since nothing has shown that it ended. */
  function sounding() {
    var quiet = quietForS > 0 ? quieted : [];
    if (!quiet) { return ''; }
    if (lostForS >= LOST_AFTER_S && (page.someoneAtRisk || page.ownJobs.all().length)) { return 'alarm'; }
    var first = (page.status ? page.status.notifications : []).filter(function (each) {
      return each.sounding && /** @type {string[]} */ (quiet).indexOf(each.occurrence) < 0;
    })[0];
    return first ? first.state : page.jobIsMissing ? 'warn' : '';
  }

  function showPrompt() {
    var button = byId('sound');
    var justTurnedOn = !button.hidden && Math.abs(Date.now() - touchedAt) < CONFIRMED_MS;
    button.textContent = !speaker.audio() ? 'This browser cannot make a sound.' : speaker.works() ? 'Sound is on.' : prompt;
    button.hidden = speaker.works() && !justTurnedOn;
  }

  setInterval(function () {
    seconds += 1;
    lostForS = page.online ? 0 : lostForS + 1;
    quietForS = page.online && !quieted ? 0 : quietForS - 1;
    showPrompt();
    var state = sounding();
    if (!page.online) { byId('silence').hidden = byId('acknowledge').hidden = !state; }
    if (state === 'alarm') {
      play(1400, [150, 100, 150, 100, 150]);
    } else if (state && seconds % 2) {
      play(800, [500]);
    }
  }, 1000);

  page.quietHere = function (answer, occurrences) {
    quietForS = QUIET_S[answer];
    quieted = occurrences;
    byId('silence').hidden = byId('acknowledge').hidden = true;
  };

  document.addEventListener('click', function () {
    if (!speaker.works()) { touchedAt = Date.now(); }
  }, true);
  page.listeners.push(showPrompt);
  showPrompt();
}());
