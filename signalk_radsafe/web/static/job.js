// "Going aloft" and "I'm down". The monitor words both, and the question follows the radar while it is open.
(function () {
  'use strict';

  /** A button that has just appeared or moved is dead for this long, since a tap was meant for what was there. */
  var SETTLES_MS = 800;
  var WARNING_S = 10;
  var NOT_STARTED = 'The job has NOT started. Press again.';
  var ENDED_ELSEWHERE = 'The job was ended on another screen. If anyone is still there, start it again.';

  var byId = page.byId;
  var dialog = byId('aloft');
  var confirmedAt = -Infinity;
  /** Where the job is that was confirmed on this page. */
  var ownZone = page.kept('ownZone');
  var endedHere = false;
  var trouble = '';
  var isAsking = false;
  var placed = '';
  var movedAt = -Infinity;

  /** @param {number} moment */
  function hasSettledSince(moment) { return Math.abs(Date.now() - moment) >= SETTLES_MS; }

  function close() {
    dialog.hidden = true;
    page.startingAJob = isAsking = false;
    ownZone = trouble = '';
    page.keep('ownZone', '');
  }

  /** Nobody must climb after a press that was lost, or stay up after someone else has pressed "I'm down". @param {Job | null} job */
  function followOwnJob(job) {
    if (job && job.buttons.some(function (each) { return each.body.zone === ownZone; })) {
      trouble = '';
      page.startingAJob = false;
      page.keep('ownZone', ownZone);
    } else if (page.startingAJob) {
      trouble = Date.now() - confirmedAt > 2 * SETTLES_MS ? NOT_STARTED : '';
    } else if (endedHere) {
      close();
    } else if (!trouble) {
      trouble = ENDED_ELSEWHERE;
      page.warnHere(WARNING_S);
    }
  }

  /** @param {Offer} offer */
  function confirmation(offer) {
    var made = page.element('button', '', offer.label);
    made.onclick = function () {
      if (!hasSettledSince(confirmedAt)) { return; }
      confirmedAt = Date.now();
      page.startingAJob = true;
      ownZone = offer.body.zone;
      endedHere = false;
      page.act(offer.action, offer.body);
    };
    return made;
  }

  /** @param {BeforeAJob} asked */
  function showQuestion(asked) {
    dialog.className = asked.ready ? 'ready' : '';
    byId('aloft-heading').textContent = asked.heading;
    byId('aloft-detail').textContent = asked.detail;
    byId('aloft-where').textContent = asked.where;
    page.list('aloft-places', '', asked.buttons, confirmation);
  }

  /** @param {Job} job */
  function jobRow(job) {
    var buttons = page.element('div', 'buttons');
    job.buttons.forEach(function (each) { buttons.appendChild(page.offered(each)); });
    return page.row('', job.title, job.detail, buttons);
  }

  /** @param {Job | null} job */
  function showJob(job) {
    var place = byId('job');
    if (place.firstChild && !job && page.online && navigator.vibrate) { navigator.vibrate(600); }
    page.list('job', '', job ? [job] : [], jobRow);
    var now = JSON.stringify([place.offsetTop, job && job.buttons]);
    if (now !== placed) { movedAt = Date.now(); }
    placed = now;
    Array.prototype.forEach.call(place.querySelectorAll('button'), function (button) {
      button.disabled = !hasSettledSince(movedAt);
    });
  }

  page.listeners.push(function () {
    var status = page.online ? page.status : null;
    // An alarm is no time to go aloft, and on a phone the question would cover it.
    var isCalm = status && !/alarm|warning/.test(status.summary);
    var asked = status && isCalm && status.before_a_job;
    var isOffered = status && asked && !status.job;
    byId('start').hidden = !isOffered;
    if (status && ownZone) { followOwnJob(status.job); }
    byId('aloft-failed').hidden = !trouble;
    if (page.changed('aloft-failed', trouble)) { byId('aloft-failed').textContent = trouble; }
    if (asked && (isOffered || trouble) && page.changed('aloft', asked)) { showQuestion(asked); }
    if (status && !isOffered && hasSettledSince(confirmedAt)) { isAsking = false; }
    dialog.hidden = !(status && (isAsking || (isCalm && (trouble || page.startingAJob))));
    showJob(status && status.job);
  });

  page.onPress = function (action, body) {
    endedHere = endedHere || (/down|clear/.test(action) && body.zone === ownZone);
  };

  byId('going-aloft').onclick = function () {
    isAsking = true;
    dialog.hidden = false;
    byId('aloft-cancel').focus();
  };
  byId('aloft-cancel').onclick = function () {
    page.warnHere(0);
    close();
  };
}());
