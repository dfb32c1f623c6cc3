// "Going aloft" and "I'm down". The monitor words both, and the question follows the radar while it is open.
(function () {
  'use strict';

  /** The question stays this long, so that a second tap does not land on a button under it. */
  var CLOSES_AFTER_MS = 500;

  var byId = page.byId;
  var dialog = byId('aloft');
  var closing = false;

  /** @param {Offer} offer */
  function confirmation(offer) {
    var made = page.element('button', '', offer.label);
    made.onclick = function () {
      if (closing) { return; }
      closing = true;
      setTimeout(function () {
        closing = false;
        dialog.hidden = true;
      }, CLOSES_AFTER_MS);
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

  page.listeners.push(function () {
    var status = page.online ? page.status : null;
    // An alarm is no time to go aloft, and on a phone the question would cover it.
    var asked = status && !/alarm|warning/.test(status.summary) && status.before_a_job;
    byId('start').hidden = !asked;
    if (!asked) {
      dialog.hidden = dialog.hidden || !closing;
    } else if (page.changed('aloft', asked)) {
      showQuestion(asked);
    }
    page.list('job', '', status && status.job ? [status.job] : [], jobRow);
  });

  byId('going-aloft').onclick = function () {
    dialog.hidden = false;
    byId('aloft-cancel').focus();
  };
  byId('aloft-cancel').onclick = function () { dialog.hidden = true; };
}());
