// Sound and vibration: for what the monitor says, and for losing the monitor while someone depends on it.
(function () {
  'use strict';

  /** A shorter gap is usual on a boat's Wi-Fi. */
  var LOST_AFTER_S = 3;
  var QUIET_S = { silence: 30, acknowledge: 360 };
  /** So that a second tap does not land on whatever is under the button. */
  var CONFIRMED_MS = 2000;

  var byId = page.byId;
  var Sound = window.AudioContext || window.webkitAudioContext;
  var audio = Sound ? new Sound() : null;
  var prompt = byId('sound').textContent;
  var seconds = 0;
  var lostForS = 0;
  var quietForS = 0;
  /** @type {string[] | null} The occurrences that are quiet on this page alone, or null for the loss of the monitor. */
  var quieted = null;
  var warnForS = 0;
  var touchedAt = -Infinity;

  /** The oldest browsers have no state, and never block. An iPhone has a third, during a call. */
  function canSound() {
    return audio !== null && (audio.state || 'running') === 'running';
  }

  /** @param {number} hertz @param {number[]} rhythm Milliseconds on and off. */
  function play(hertz, rhythm) {
    if (navigator.vibrate) { navigator.vibrate(rhythm); }
    if (!audio || !canSound()) { return; }
    var at = audio.currentTime;
    for (var index = 0; index < rhythm.length; index += 2) {
      var tone = audio.createOscillator();
      tone.type = 'square';
      tone.frequency.value = hertz;
      tone.connect(audio.destination);
      tone.start(at);
      tone.stop(at + rhythm[index] / 1000);
      at += (rhythm[index] + (rhythm[index + 1] || 0)) / 1000;
    }
  }

  /** What sounds now: 'alarm', 'warn', or nothing. What was sounding goes on, since nothing has shown that it ended. */
  function sounding() {
    var quiet = quietForS > 0 ? quieted : [];
    if (!quiet) { return ''; }
    if (lostForS >= LOST_AFTER_S && (page.someoneAtRisk || page.startingAJob)) { return 'alarm'; }
    var first = (page.status ? page.status.notifications : []).filter(function (each) {
      return each.sounding && /** @type {string[]} */ (quiet).indexOf(each.occurrence) < 0;
    })[0];
    return first ? first.state : warnForS > 0 ? 'warn' : '';
  }

  function showPrompt() {
    var button = byId('sound');
    var justTurnedOn = !button.hidden && Math.abs(Date.now() - touchedAt) < CONFIRMED_MS;
    button.textContent = !audio ? 'This browser cannot make a sound.' : canSound() ? 'Sound is on.' : prompt;
    button.hidden = canSound() && !justTurnedOn;
  }

  function resume() {
    if (audio && audio.resume && !canSound()) { audio.resume(); }
  }

  setInterval(function () {
    seconds += 1;
    lostForS = page.online ? 0 : lostForS + 1;
    quietForS = page.online && !quieted ? 0 : quietForS - 1;
    warnForS -= 1;
    // Once the page has been touched, this brings the sound back after a call or a sleep.
    if (touchedAt > -Infinity) { resume(); }
    showPrompt();
    var state = sounding();
    if (!page.online) { byId('silence').hidden = byId('acknowledge').hidden = !state; }
    if (state === 'alarm') {
      play(1400, [150, 100, 150, 100, 150]);
    } else if (state && seconds % 2) {
      play(800, [500]);
    }
  }, 1000);

  page.warnHere = function (forS) { warnForS = forS; };

  page.quietHere = function (answer, occurrences) {
    quietForS = QUIET_S[answer];
    quieted = occurrences;
    byId('silence').hidden = byId('acknowledge').hidden = true;
  };

  // Browsers allow sound only after a touch.
  document.addEventListener('click', function () {
    if (!canSound() || touchedAt === -Infinity) { touchedAt = Date.now(); }
    // Otherwise an iPhone's silent switch would mute the alarm.
    if (navigator.audioSession) { navigator.audioSession.type = 'playback'; }
    resume();
  });

  page.audio = audio;
  if (audio) { audio.onstatechange = showPrompt; }
  showPrompt();
}());
