// The browser's sound, which needs a touch to start, and can stop without saying so.
(function () {
  'use strict';

  var CHECK_MS = 1000;
  /** After a lock, Safari can say that it is running while its clock stands still and nothing sounds. */
  var STALLED_CHECKS = 2;

  var Sound = window.AudioContext || window.webkitAudioContext;
  var audio = Sound ? new Sound() : null;
  var isTouched = false;
  var clock = -1;
  var stillFor = 0;

  function ignore() { /* The next check tries again. */ }

  /** The oldest browsers have no state, and never block. An iPhone has a third, during a call. */
  function isRunning() { return audio !== null && (audio.state || 'running') === 'running'; }

  function resume() {
    if (audio && audio.resume && isTouched) { audio.resume().then(null, ignore); }
  }

  function renew() {
    if (!Sound || !audio || !audio.close) { return; }
    audio.close().then(null, ignore);
    audio = new Sound();
    clock = audio.currentTime;
    resume();
  }

  setInterval(function () {
    if (!audio || !isRunning()) { return resume(); }
    stillFor = audio.currentTime === clock ? stillFor + 1 : 0;
    clock = audio.currentTime;
    if (stillFor === STALLED_CHECKS && audio.suspend) {
      audio.suspend().then(resume, ignore);
    } else if (stillFor && stillFor % (2 * STALLED_CHECKS) === 0) {
      renew();
    }
  }, CHECK_MS);

  document.addEventListener('click', function () {
    isTouched = true;
    // Otherwise an iPhone's silent switch would mute the alarm.
    if (navigator.audioSession) { navigator.audioSession.type = 'playback'; }
    if (audio && stillFor >= STALLED_CHECKS && audio.currentTime === clock) { renew(); }
    if (!isRunning()) { resume(); }
  });

  page.speaker = {
    audio: function () { return audio; },
    works: function () { return isRunning() && stillFor < STALLED_CHECKS; },
    play: function (hertz, rhythm) {
      // While it is being restarted, a tone waits for it.
      if (!audio || !(isRunning() || stillFor)) { return; }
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
  };
}());
