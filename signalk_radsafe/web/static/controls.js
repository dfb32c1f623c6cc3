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
    if (link) { byId('toast').appendChild(page.link(link)); }
    byId('toast').hidden = false;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(function () { byId('toast').hidden = true; }, link ? 15000 : 5000);
  }

  // `done` returns true if it tells of a refusal itself.
  page.act = function (action, body, done) {
    page.onPress(action, body, true);
    page.request(action, body, function (code, answer) {
      if (code !== 200 && code !== 409) { page.onPress(action, body, false); }
      if (code === 401) {
        page.askForPin(
          'Nothing is done until you enter the PIN. On the Pi, "radsafe pin" shows it.',
          function () { page.act(action, body, done); },
          function () { if (done) { done(401, {}); } }
        );
      } else if (!(done && done(code, answer)) && code !== 200) {
        toast(answer.error || 'That did not reach the monitor.', answer.link);
      }
      page.refresh();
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

  // These would hide the buttons that an alarm needs.
  page.listeners.push(function () {
    var isAlarm = page.online && page.status.summary === 'alarm';
    if (page.changed('is alarm', isAlarm) && isAlarm) { ['keypad', 'confirm', 'log'].forEach(page.cancelDialog); }
  });

  page.confirm = function (asked, act) {
    byId('question').textContent = asked.question;
    byId('consequence').textContent = asked.detail;
    byId('yes').textContent = asked.yes;
    byId('yes').onclick = function () {
      page.showDialog('confirm', false);
      act();
    };
    page.showDialog('confirm', true);
  };
  byId('no').onclick = function () { page.showDialog('confirm', false); };

  page.askForPin = function (prompt, accepted, cancelled) {
    waiting = { accepted: accepted, cancelled: cancelled };
    showKeypad(prompt);
  };

  function showKeypad(prompt) {
    byId('prompt').textContent = prompt;
    page.showDialog('keypad', true);
    type('');
  }

  function type(digits) {
    typed = digits;
    byId('digits').textContent = (typed.replace(/./g, '\u25cf') + '\u25cb\u25cb\u25cb\u25cb\u25cb\u25cb').slice(0, PIN_DIGITS);
    if (typed.length !== PIN_DIGITS) { return; }
    page.request('pin', { pin: typed }, function (code, answer) {
      if (code !== 200) { return showKeypad(answer.error || 'That did not reach the monitor.'); }
      page.showDialog('keypad', false);
      waiting.accepted();
    });
  }

  ['1', '2', '3', '4', '5', '6', '7', '8', '9', 'Cancel', '0', 'Delete'].forEach(function (label) {
    byId('keys').appendChild(page.element('button', label === 'Cancel' ? 'cancel' : '', label)).onclick = function () {
      if (label === 'Cancel') {
        page.showDialog('keypad', false);
        waiting.cancelled();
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
