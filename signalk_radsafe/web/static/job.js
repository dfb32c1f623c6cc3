// "Going aloft" and "I'm down". The monitor words both, and the question follows the radar while it is open.
(function () {
  'use strict';

  /** A button that has just appeared or moved is dead for this long, since a tap was meant for what was there. */
  var SETTLES_MS = 800;

  var byId = page.byId;
  var dialog = byId('aloft');
  var confirmedAt = -Infinity;
  var placed = '';
  var movedAt = -Infinity;

  /** @param {number} moment */
  function hasSettledSince(moment) { return Math.abs(Date.now() - moment) >= SETTLES_MS; }

  function close() {
    dialog.hidden = true;
    page.startingAJob = false;
  }

  /** @param {Offer} offer */
  function confirmation(offer) {
    var made = page.element('button', '', offer.label);
    made.onclick = function () {
      if (!hasSettledSince(confirmedAt)) { return; }
      confirmedAt = Date.now();
      page.startingAJob = true;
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
    var asked = status && !/alarm|warning/.test(status.summary) && status.before_a_job;
    byId('start').hidden = !asked;
    // The question stays until the monitor shows the job, so that nobody climbs after a press that was lost.
    byId('aloft-failed').hidden = !(asked && page.startingAJob && Date.now() - confirmedAt > 2 * SETTLES_MS);
    if (!status) {
      dialog.hidden = true;
    } else if (!asked && hasSettledSince(confirmedAt)) {
      close();
    } else if (asked) {
      dialog.hidden = dialog.hidden && !page.startingAJob;
      if (page.changed('aloft', asked)) { showQuestion(asked); }
    }
    showJob(status && status.job);
  });

  byId('going-aloft').onclick = function () {
    dialog.hidden = false;
    byId('aloft-cancel').focus();
  };
  byId('aloft-cancel').onclick = close;
}());
