// Keeps the screen on while someone depends on this page, since a locked phone sounds no alarm.
(function () {
  'use strict';

  /** It covers the time between a confirmation and the job's start, in which a PIN may be asked for. */
  var LINGER_MS = 30000;

  var video = /** @type {HTMLVideoElement} */ (page.byId('awake'));
  var canvas = document.createElement('canvas');
  /** @type {Promise<WakeLockSentinel | null> | null} */
  var lock = null;
  var refused = false;
  var wantedAt = -Infinity;
  var isTouched = false;
  /** @type {AudioContext | null} The one that gives the video its sound track. */
  var audio = null;

  function ignore() { /* It is tried again at the next touch. */ }

  /** @param {boolean} wanted */
  function holdByLock(wanted) {
    if (wanted && !lock && !document.hidden) {
      lock = navigator.wakeLock.request('screen').then(function (held) {
        refused = false;
        held.onrelease = function () { lock = null; };
        return held;
      }, function () {
        refused = true;
        lock = null;
        return null;
      });
    } else if (!wanted && lock) {
      lock.then(function (held) { return held && held.release(); });
    }
  }

  /** Plain HTTP has no lock, but phones stay on for a video that has a sound track. @param {boolean} wanted */
  function holdByVideo(wanted) {
    if (!canvas.captureStream) { return; }
    if (!wanted) {
      if (!video.paused) { video.pause(); }
      return;
    }
    if (!video.srcObject || audio !== page.speaker.audio()) {
      audio = page.speaker.audio();
      canvas.width = canvas.height = 16;
      var stream = canvas.captureStream();
      if (audio) { stream.addTrack(audio.createMediaStreamDestination().stream.getAudioTracks()[0]); }
      video.srcObject = stream;
    }
    // A canvas gives a frame only when it is drawn on.
    /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d')).fillRect(0, 0, 16, 16);
    var playing = video.paused && video.play();
    if (playing) { playing.then(null, ignore); }
  }

  function review() {
    if (page.someoneAtRisk || !page.byId('aloft').hidden) { wantedAt = Date.now(); }
    var wanted = Math.abs(Date.now() - wantedAt) < LINGER_MS;
    var byLock = navigator.wakeLock && !refused;
    if (byLock) { holdByLock(wanted); }
    holdByVideo(wanted && !byLock);
  }

  setInterval(review, 1000);
  // Safari gives a first lock, or plays a first video, only during a touch. After that it gives them at any time.
  document.addEventListener('click', function () {
    if (!isTouched || refused) { wantedAt = Date.now(); }
    isTouched = true;
    review();
    if (refused) { holdByLock(true); }
  });
  document.addEventListener('visibilitychange', review);
}());
