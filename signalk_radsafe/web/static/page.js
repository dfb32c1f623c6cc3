// Fetches the status and shows it. ES5 only: plotters' browsers are as old as Chrome 45.
var page = (function () {
  'use strict';

  var POLL_MS = 400;
  var STALE_MS = 2300;
  // On weak Wi-Fi, waiting for each answer before asking again would make the page go stale between answers.
  var MOST_IN_FLIGHT = 4;
  var WORDS = {
    clear: 'CLEAR', caution: 'CAUTION', warning: 'WARNING', alarm: 'ALARM',
    unknown: 'CANNOT TELL', offline: 'NO CONNECTION'
  };
  var RADAR_STATES = { off: 'OFF', standby: 'STANDBY', transmit: 'TRANSMITTING', assumed: 'ASSUMED ON', isolated: 'SAID OFF', unknown: 'UNKNOWN' };
  var OCCUPIED = { forgotten: 'May be occupied', job: 'Occupied: job', marked: 'Occupied: by hand', latched: 'Occupied: gate opened', sensor: 'Occupied: sensor' };
  var KINDS = { alarm: 'Alarm', warn: 'Warning', alert: 'Caution' };

  var self = {
    status: null, online: false, askedAt: 0, someoneAtRisk: kept('someoneAtRisk') === 'true', onPress: null,
    listeners: [], act: null, confirm: null, request: request, refresh: refresh,
    byId: byId, element: element, changed: changed, list: list, row: row, offered: offered, link: link
  };
  var offlineHeadline = byId('headline').textContent;
  var drawn = {};
  var inFlight = 0;
  var staleTimer = null;
  var requests = 0;
  var newestShown = 0;

  function byId(id) { return document.getElementById(id); }

  function element(tag, className, text) {
    var made = document.createElement(tag);
    made.className = className;
    made.textContent = text || '';
    return made;
  }

  // Kept through a reload, which is what people try when the page has lost the monitor.
  function kept(key) {
    try { return sessionStorage.getItem(key) || ''; } catch (error) { return ''; }
  }

  function keep(key, text) {
    if (!changed('kept ' + key, text)) { return; }
    try { sessionStorage.setItem(key, text); } catch (error) { /* Some plotters keep nothing. */ }
  }

  function noteRisk(status) {
    // The plugin may serve this page for a monitor of version 0.2, which does not say.
    self.someoneAtRisk = 'someone_at_risk' in status ? status.someone_at_risk :
      /caution|warning|alarm/.test(status.summary) || status.zones.some(function (each) { return each.occupied; });
    keep('someoneAtRisk', String(self.someoneAtRisk));
  }

  // The plugin serves this page too, and reaches the monitor in its own way.
  function request(route, body, done) {
    if (window.throughTheServer) { return window.throughTheServer(route, body, done, STALE_MS); }
    var http = new XMLHttpRequest();
    http.open(body ? 'POST' : 'GET', 'api/' + route);
    http.timeout = STALE_MS;
    http.onloadend = function () {
      var answer = null;
      try { answer = JSON.parse(http.responseText); } catch (error) { /* No answer, or not ours. */ }
      done(answer ? http.status : 0, answer || {});
    };
    if (body) { http.setRequestHeader('Content-Type', 'application/json'); }
    http.send(body ? JSON.stringify(body) : null);
  }

  // A button that is replaced under a finger loses the tap, so nothing is redrawn unless it has changed.
  function changed(id, data) {
    var text = JSON.stringify(data);
    var differs = drawn[id] !== text;
    drawn[id] = text;
    return differs;
  }

  function list(id, title, items, makeRow) {
    if (!changed(id, items)) { return; }
    var section = byId(id);
    section.textContent = '';
    if (title && items.length) { section.appendChild(element('h2', '', title)); }
    items.forEach(function (item) { section.appendChild(makeRow(item)); });
  }

  function row(className, title, detail, end) {
    var made = element('div', 'row ' + className);
    var text = made.appendChild(element('p', ''));
    text.appendChild(element('b', '', title));
    text.appendChild(element('span', '', detail));
    if (end) { made.appendChild(end); }
    return made;
  }

  function button(label, action, body) {
    var made = element('button', '', label);
    made.setAttribute('data-does', JSON.stringify([action, body]));
    made.onclick = function () { self.act(action, body); };
    return made;
  }

  function link(to) {
    var made = element('a', 'button', to.label);
    made.href = to.href;
    return made;
  }

  function offered(each) {
    var made = button(each.label, each.action, each.body);
    var act = made.onclick;
    if (each.confirm) { made.onclick = function () { self.confirm(each.confirm, act); }; }
    return made;
  }

  function notificationRow(each) {
    var tag = /^fault\.tag\.(.*)/.exec(each.key);
    var kind = /^fault\./.test(each.key) ? 'Fault' : KINDS[each.state];
    var detail = kind + (each.response ? ', ' + each.response : '') + '. ' + each.fix;
    return row('note ' + kind.toLowerCase(), each.message, detail, tag && button('Dismiss tag', 'dismiss', { person: tag[1] }));
  }

  function radarRow(each) {
    var detail = 'Safe distance ' + each.zone + (each.basis || '') + '. ' + each.why;
    var end = element('div', 'end');
    end.appendChild(element('em', 'state ' + each.state, RADAR_STATES[each.state]));
    if (each.button) { end.appendChild(offered(each.button)); }
    return row('', each.name, detail, end);
  }

  function zoneRow(each) {
    var clear = each.clear || { label: 'Mark clear', action: 'clear', body: { zone: each.id } };
    var press = each.occupied ? offered(clear) : button('Mark occupied', 'occupy', { zone: each.id });
    return row(each.occupied ? 'occupied' : '', each.name, OCCUPIED[each.occupied], press);
  }

  function showVerdict(summary, headline) {
    if (!changed('verdict', [summary, headline])) { return; }
    document.body.setAttribute('data-summary', summary);
    byId('summary').textContent = WORDS[summary];
    byId('headline').textContent = headline;
    document.title = WORDS[summary] + ' - Radar safety';
  }

  function show(status) {
    self.status = status;
    self.online = true;
    noteRisk(status);
    showVerdict(status.summary, status.headline);
    byId('boat').textContent = status.name && status.name + '.';
    byId('silence').hidden = !status.notifications.some(function (each) { return each.sounding; });
    byId('acknowledge').hidden = !status.notifications.some(function (each) {
      return each.sounding || each.response === 'silenced';
    });
    ['side', 'plan'].forEach(function (view) {
      if (!changed(view, status[view])) { return; }
      // The service has escaped every name in these.
      byId(view).innerHTML = status[view];
      // Sharing out the space by their heights keeps both views at one scale.
      byId(view).style.flexGrow = byId(view).firstChild.viewBox.baseVal.height;
    });
    list('remedies', '', status.remedies, offered);
    list('in-force', '', status.isolations || status.words, function (each) { return row('', each.title, each.detail, offered(each.button)); });
    list('notifications', '', status.notifications, notificationRow);
    list('radars', 'Radar', status.radars, radarRow);
    list('zones', 'Zones', status.zones, zoneRow);
    var estimated = status.radars.filter(function (each) { return each.estimate; });
    byId('closed').textContent = estimated.length ? 'Cannot be shown to be safe' : 'Nobody';
    list('estimates', 'Estimated distance', estimated, function (each) { return row('', each.name, each.estimate); });
    list('people', 'People', status.people, function (each) { return row(each.state, each.name, each.where); });
    list('episodes', 'Recent exposure (estimates)', status.episodes || [], function (each) {
      return row('', each.title, each.detail);
    });
    byId('demo').hidden = !status.demo;
    tellListeners();
  }

  function tellListeners() { self.listeners.forEach(function (listener) { listener(); }); }

  function showOffline() {
    self.online = false;
    tellListeners();
    byId('silence').hidden = byId('acknowledge').hidden = true;
    showVerdict('offline', offlineHeadline);
  }

  function refresh(then) {
    var number = ++requests;
    var sentAt = Date.now();
    request('status', null, function (code, status) {
      var left = STALE_MS - Math.max(Date.now() - sentAt, 0);
      if (then) { then(); }
      if (code !== 200 || number < newestShown || left <= 0) { return; }
      newestShown = number;
      self.askedAt = sentAt;
      clearTimeout(staleTimer);
      staleTimer = setTimeout(showOffline, left);
      show(status);
    });
  }

  function poll() {
    if (inFlight >= MOST_IN_FLIGHT) { return; }
    inFlight += 1;
    refresh(function () { inFlight -= 1; });
  }

  // Timers stop while a phone sleeps, so what it wakes up showing may be hours old.
  function distrustOldStatus() {
    if (Math.abs(Date.now() - self.askedAt) > STALE_MS) { showOffline(); }
  }
  document.addEventListener('visibilitychange', distrustOldStatus);
  window.addEventListener('pageshow', distrustOldStatus);

  poll();
  setInterval(poll, POLL_MS);
  return self;
}());
