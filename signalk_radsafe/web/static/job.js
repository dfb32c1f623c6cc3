// "Going aloft" and "I'm down". The monitor words both, and the question follows the radar while it is open.
(function () {
  'use strict';

  var byId = page.byId;
  var dialog = byId('aloft');

  /** @param {Offer} offer */
  function confirmation(offer) {
    var made = page.element('button', '', offer.label);
    made.onclick = function () {
      dialog.hidden = true;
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
    var asked = status && status.before_a_job;
    // An alarm's own buttons need the room.
    byId('start').hidden = !asked || Boolean(status && status.remedies.length && status.summary === 'alarm');
    if (!asked) {
      dialog.hidden = true;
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
