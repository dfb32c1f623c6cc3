// The log. It opens over the helm page, which must go on watching and able to sound.
(function () {
  'use strict';

  var TIMEOUT_MS = 20000;
  var server = window.signalkServer;
  var route = (server ? server.routes : 'api/') + 'log';
  var pageNumber = 0;
  var requests = 0;

  /** @param {string} name */
  function chosen(name) { return /** @type {HTMLInputElement} */ (page.byId('log-' + name)).value; }

  function query() {
    var zone = (window.Intl && window.Intl.DateTimeFormat().resolvedOptions().timeZone) || '';
    return ['kinds', 'since', 'until'].reduce(function (text, name) {
      return text + '&' + name + '=' + encodeURIComponent(chosen(name));
    }, '?zone=' + encodeURIComponent(zone));
  }

  /** @param {LogEntry} entry */
  function row(entry) {
    var made = page.row('entry ' + entry.kind.replace(/\W/g, '-'), entry.summary, entry.details);
    var text = /** @type {HTMLElement} */ (made.firstChild);
    text.insertBefore(page.element('span', '', entry.heading), text.firstChild);
    return made;
  }

  /** @param {string[]} sentences @param {LogPage} [found] */
  function show(sentences, found) {
    page.list('log-notes', '', sentences, function (text) { return page.element('p', '', text); });
    page.list('log-entries', '', found ? found.entries : [], row);
    page.byId('log-files').hidden = !found;
    page.byId('log-newer').hidden = !found || pageNumber === 0;
    page.byId('log-older').hidden = !found || !found.has_older;
    page.byId('log-csv').setAttribute('href', route + '/entries.csv' + query());
    page.byId('log-statement').setAttribute('href', route + '/statement' + query());
    page.byId('log').scrollTop = 0;
  }

  /** @param {number} code @param {any} answer */
  function answered(code, answer) {
    if (code === 200) {
      var lead = answer.entries.length ? 'Times are for ' + answer.zone + '.' : 'The log has no such entries.';
      return show([lead].concat(answer.omissions), answer);
    }
    if (code === 401 && !server) {
      return page.askForPin('The log holds names, so it needs the PIN. On the Pi, "radsafe pin" shows it.', load, close);
    }
    show([code === 401 ? 'The log holds names, so you need to log in to the Signal K server.' : answer.error || 'The monitor did not answer.']);
    if (code === 401 && server) { page.byId('log-notes').appendChild(page.link(server.logIn)); }
  }

  function load() {
    var number = ++requests;
    var http = new XMLHttpRequest();
    show(['Reading the log.']);
    http.open('GET', route + query() + '&page=' + pageNumber);
    http.timeout = TIMEOUT_MS;
    http.onloadend = function () {
      if (number !== requests || page.byId('log').hidden) { return; }
      var answer = null;
      try { answer = JSON.parse(http.responseText); } catch (error) { /* No answer, or not ours. */ } // eslint-disable-line no-unused-vars
      answered(answer || http.status === 401 ? http.status : 0, answer || {});
    };
    http.send();
  }

  /** @param {number} number */
  function turnTo(number) {
    pageNumber = number;
    load();
  }

  function close() { page.showDialog('log', false); }

  page.byId('log-open').onclick = function () {
    page.showDialog('log', true);
    turnTo(0);
  };
  page.byId('log-close').onclick = close;
  page.byId('log-choices').onchange = function () { turnTo(0); };
  page.byId('log-newer').onclick = function () { turnTo(pageNumber - 1); };
  page.byId('log-older').onclick = function () { turnTo(pageNumber + 1); };
}());
