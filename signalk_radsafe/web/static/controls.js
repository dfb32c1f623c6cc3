// The buttons, the PIN keypad and the colours.
(function () {
  'use strict';

  var PIN_DIGITS = 6;
  var byId = page.byId;
  var waiting = null;
  var typed = '';
  var toastTimer = null;

  function toast(text, link) {
    byId('toast').textContent = text;
    if (link) { byId('toast').appendChild(page.element('a', 'button', link.label)).href = link.href; }
    byId('toast').hidden = false;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(function () { byId('toast').hidden = true; }, link ? 15000 : 5000);
  }

  page.act = function (action, body, done) {
    page.onPress(action, body);
    page.request(action, body, function (code, answer) {
      if (code === 401) {
        waiting = [action, body];
        showKeypad('Enter the PIN. On the Pi, "radsafe pin" shows it.');
      } else if (code !== 200) {
        toast(answer.error || 'That did not reach the monitor.', answer.link);
      }
      page.refresh();
      if (done) { done(code); }
    });
  };

  ['acknowledge', 'silence'].forEach(function (action) {
    byId(action).onclick = function () {
      if (!page.online) { return page.quietHere(action, null); }
      var shown = page.status.notifications.map(function (each) { return each.occurrence; });
      page.act(action, { occurrences: shown }, function (code) {
        // Whoever cannot quiet a page closes it.
        if (code !== 200 && code !== 401) { page.quietHere(action, shown); }
      });
    };
  });

  // On a phone these cover the banner.
  page.listeners.push(function () {
    var isAlarm = page.online && page.status.summary === 'alarm';
    if (page.changed('is alarm', isAlarm) && isAlarm) { byId('keypad').hidden = byId('confirm').hidden = true; }
  });

  page.confirm = function (asked, act) {
    byId('question').textContent = asked.question;
    byId('consequence').textContent = asked.detail;
    byId('yes').textContent = asked.yes;
    byId('yes').onclick = function () {
      byId('confirm').hidden = true;
      act();
    };
    byId('confirm').hidden = false;
  };
  byId('no').onclick = function () { byId('confirm').hidden = true; };

  function showKeypad(prompt) {
    byId('prompt').textContent = prompt;
    byId('keypad').hidden = false;
    type('');
  }

  function type(digits) {
    typed = digits;
    byId('digits').textContent = (typed.replace(/./g, '\u25cf') + '\u25cb\u25cb\u25cb\u25cb\u25cb\u25cb').slice(0, PIN_DIGITS);
    if (typed.length !== PIN_DIGITS) { return; }
    page.request('pin', { pin: typed }, function (code, answer) {
      if (code !== 200) { return showKeypad(answer.error || 'That did not reach the monitor.'); }
      byId('keypad').hidden = true;
      page.act(waiting[0], waiting[1]);
    });
  }

  ['1', '2', '3', '4', '5', '6', '7', '8', '9', 'Cancel', '0', 'Delete'].forEach(function (label) {
    byId('keys').appendChild(page.element('button', '', label)).onclick = function () {
      if (label === 'Cancel') {
        byId('keypad').hidden = true;
      } else {
        type(label === 'Delete' ? typed.slice(0, -1) : typed + label);
      }
    };
  });

  function setTheme(theme) {
    document.body.className = theme;
    byId('theme').textContent = theme === 'night' ? 'Day' : 'Night';
  }

  function savedTheme() {
    try { return localStorage.getItem('theme'); } catch (error) { return null; }
  }

  byId('theme').onclick = function () {
    setTheme(document.body.className === 'night' ? 'day' : 'night');
    try { localStorage.setItem('theme', document.body.className); } catch (error) { /* Some plotters keep nothing. */ }
  };
  // Navico displays add their own mode to the address.
  var asked = /[?&]mode=(day|night)/.exec(location.search);
  var dark = window.matchMedia && matchMedia('(prefers-color-scheme: dark)').matches;
  setTheme((asked && asked[1]) || savedTheme() || (dark ? 'night' : 'day'));
}());
