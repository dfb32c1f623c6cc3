// The jobs that were started on this screen, and what has become of them.
(function () {
  'use strict';

  /** After this long, a press that has had no answer is lost. */
  var IN_FLIGHT_MS = 10000;
  /** A status that was asked for sooner after an answer may not show it yet. */
  var SHOWN_MS = 500;
  var CLOCK_SET_MS = 60000;
  var FORGOTTEN_MS = 24 * 3600 * 1000;

  /** @type {Record<string, string>} For a plotter that keeps nothing. */
  var unstored = {};

  /** Read afresh each time, since another tab may have changed it. @param {string} key */
  function recall(key) {
    try { return unstored[key] || localStorage.getItem('radsafe ' + key) || ''; } catch (error) { return ''; } // eslint-disable-line no-unused-vars
  }

  /** @param {string} key @param {string} text */
  function remember(key, text) {
    try { localStorage.setItem('radsafe ' + key, text); } catch (error) { unstored[key] = text; } // eslint-disable-line no-unused-vars
  }

  /** @returns {OwnJob[]} */
  function all() { return JSON.parse(recall('jobs') || '[]'); }

  /** @param {OwnJob[]} jobs */
  function store(jobs) {
    if (JSON.stringify(jobs) !== JSON.stringify(all())) { remember('jobs', JSON.stringify(jobs)); }
  }

  /** @param {OwnJob} job @param {OwnJob['phase']} phase */
  function enter(job, phase) {
    job.phase = phase;
    job.at = Date.now();
  }

  /** @param {(job: OwnJob) => boolean} which @param {OwnJob['phase']} phase */
  function change(which, phase) {
    var jobs = all();
    jobs.filter(which).forEach(function (job) { enter(job, phase); });
    store(jobs);
  }

  /** Whether the latest status is recent enough to show what became of the last press. @param {OwnJob} job */
  function isDecided(job) {
    var waitedMs = page.askedAt - job.at;
    var isInFlight = job.phase === 'sent' || job.phase === 'ending';
    return page.byId('keypad').hidden && (waitedMs > (isInFlight ? IN_FLIGHT_MS : SHOWN_MS) || waitedMs < -CLOCK_SET_MS);
  }

  page.ownJobs = {
    all: all,
    name: function () { return recall('name'); },

    start: function (id, zone, who) {
      var others = all().filter(function (job) { return job.id !== id; });
      // A screen that two people have used cannot know which of them presses "I'm down".
      others.forEach(function (job) { job.shared = true; });
      if (!others.length) { remember('name', who); }
      store(others.concat({ id: id, zone: zone, phase: 'sent', at: Date.now(), shared: others.length > 0 }));
    },

    answered: function (id, isStarted) {
      change(function (job) { return job.id === id && job.phase === 'sent'; }, isStarted ? 'up' : 'failed');
    },

    forget: function (id) { store(all().filter(function (job) { return job.id !== id; })); },

    follow: function (listed) {
      var jobs = all().filter(function (job) {
        if (listed.indexOf(job.id) < 0) { return job.phase !== 'ending' && page.askedAt - job.at < FORGOTTEN_MS; }
        if (job.phase === 'ending' ? isDecided(job) : job.phase !== 'up') { enter(job, 'up'); }
        return true;
      });
      store(jobs);
      return jobs.filter(function (job) { return listed.indexOf(job.id) < 0 && isDecided(job); })[0];
    }
  };

  page.onPress = function (action, body, mayWork) {
    if (!/^(down|end|clear)$/.test(action)) { return; }
    change(function (job) { return job.id === body.job || job.zone === body.zone; }, mayWork ? 'ending' : 'up');
  };
}());
