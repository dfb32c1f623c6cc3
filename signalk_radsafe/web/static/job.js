// "Going aloft", and the list of who is up. The monitor words both, and the question follows the radar while it is open.
(function () {
  'use strict';

  var NOT_STARTED = 'The job has NOT started. ';
  var ENDED_ELSEWHERE = 'Your job was ended on another screen. If you are still aloft, start it again.';

  var byId = page.byId;
  var own = page.ownJobs;
  var nameField = /** @type {HTMLInputElement} */ (byId('aloft-name'));
  /** The id for the job that the open question would start. With one id, a second press starts no second job. */
  var askingFor = '';
  /** @type {OwnJob | undefined} One of this screen's, which the monitor does not have. */
  var missing;
  /** @type {Answer} Why the last press was refused. */
  var refusal = {};

  function newId() { return Date.now().toString(36) + Math.random().toString(36).slice(2); }

  /** @param {string} id */
  function ask(id) {
    var isSecondPerson = own.all().some(function (job) { return job.id !== id; });
    if (askingFor !== id) { nameField.value = isSecondPerson ? '' : own.name(); }
    askingFor = id;
    byId('aloft').setAttribute('data-asks', id);
  }

  /** @param {Offer} offer */
  function start(offer) {
    var earlier = own.all().filter(function (job) { return job.id === askingFor; })[0];
    var isElsewhere = earlier && earlier.zone !== offer.body.zone;
    // One id in two places would show as two jobs, and ending either would end both.
    if (isElsewhere && earlier.phase !== 'failed' && !missing) { return; }
    // Another screen may still have a question open about a job that ended. Its answer must not end this one.
    if (isElsewhere || (missing && missing.phase === 'up')) {
      own.forget(askingFor);
      askingFor = newId();
    }
    var id = askingFor;
    var who = nameField.value.trim();
    own.start(id, offer.body.zone || '', who);
    show();
    page.act(offer.action, { zone: offer.body.zone, switched_off: offer.body.switched_off, job: id, who: who }, function (code, answer) {
      own.answered(id, code === 200);
      refusal = answer;
      return code !== 409;
    });
  }

  /** The plugin may serve this page for a monitor of version 0.3, where a job is a marked zone. @param {HelmStatus} status @returns {Job[]} */
  function jobsOf(status) {
    var title = status.job ? status.job.title : '';
    return status.jobs || (status.job ? status.job.buttons : []).map(function (down) {
      var ours = own.all().filter(function (job) { return job.zone === down.body.zone; })[0];
      return { id: ours ? ours.id : '', title: title, detail: '', own: down, other: down };
    });
  }

  /** This screen's come first. @param {Job[]} jobs */
  function showJobs(jobs) {
    /** @type {{ title: string, detail: string, isOwn: boolean, offer: Offer }[]} */
    var rows = [];
    jobs.forEach(function (job) {
      var ours = own.all().filter(function (each) { return each.id === job.id; })[0];
      var isOwn = Boolean(ours && !ours.shared);
      var offer = isOwn ? job.own : job.other;
      if (ours && !isOwn) { offer = { label: offer.label, confirm: offer.confirm, action: job.own.action, body: job.own.body }; }
      rows[isOwn ? 'unshift' : 'push']({ title: job.title, detail: job.detail + (ours ? ' Keep this page open.' : ''), isOwn: isOwn, offer: offer });
    });
    page.list('job', '', rows, function (row) { return page.row(row.isOwn ? 'own' : '', row.title, row.detail, page.offered(row.offer)); });
    byId('start').className = rows.length && rows[0].isOwn ? 'second' : '';
  }

  function showTrouble() {
    var place = byId('aloft-failed');
    var isRefused = missing && missing.phase !== 'up';
    var link = isRefused && refusal.link;
    var text = isRefused ? NOT_STARTED + (link ? 'Log in first.' : refusal.error || 'Press again.') : missing ? ENDED_ELSEWHERE : '';
    if (!page.changed('aloft-failed', text)) { return; }
    place.hidden = !text;
    place.textContent = text;
    if (link) { place.appendChild(page.link(link)); }
    byId('aloft-cancel').textContent = missing && !isRefused ? 'I am not aloft' : 'Cancel';
  }

  /** @param {BeforeAJob} asked */
  function showQuestion(asked) {
    var isSent = own.all().some(function (job) { return job.id === askingFor && job.phase === 'sent'; });
    if (!page.changed('aloft', [asked, isSent])) { return; }
    byId('aloft').className = asked.ready ? 'ready' : '';
    byId('aloft-heading').textContent = asked.heading;
    byId('aloft-detail').textContent = asked.detail;
    byId('aloft-where').textContent = isSent ? 'Wait for the job to start.' : asked.where;
    page.list('aloft-places', '', asked.buttons, function (offer) {
      var made = page.offered(offer);
      made.onclick = function () { start(offer); };
      return made;
    });
  }

  function show() {
    var status = page.online ? page.status : null;
    if (status) {
      var jobs = jobsOf(status);
      var listed = jobs.map(function (job) { return job.id; });
      missing = own.follow(listed);
      if (listed.indexOf(askingFor) >= 0) { askingFor = ''; }
      if (missing) { ask(missing.id); }
      showJobs(jobs);
      byId('start').hidden = !status.before_a_job;
      if (status.before_a_job) { showQuestion(status.before_a_job); }
    }
    page.jobIsMissing = Boolean(missing);
    showTrouble();
    page.showDialog('aloft', Boolean(status && askingFor));
  }

  page.listeners.push(show);

  byId('going-aloft').onclick = function () {
    ask(newId());
    show();
  };
  byId('aloft-cancel').onclick = function () {
    if (missing) { own.forget(missing.id); }
    askingFor = '';
    missing = undefined;
    show();
  };
}());
