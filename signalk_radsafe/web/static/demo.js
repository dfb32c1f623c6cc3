// In the demo, a visitor can drag people about and switch the radar.
(function () {
  'use strict';

  var REACH_PX = 40;
  var SEND_EVERY_MS = 80;
  var held = null;
  var unsent = {};
  var sending = false;

  function pointer(event) { return event.changedTouches ? event.changedTouches[0] : event; }

  function nearest(view, at) {
    var found = null;
    var best = REACH_PX;
    Array.prototype.forEach.call(view.querySelectorAll('.person'), function (person) {
      var box = person.querySelector('.uncertainty').getBoundingClientRect();
      var across = at.clientX - (box.left + box.right) / 2;
      var down = Math.max(box.top - at.clientY, at.clientY - box.bottom, 0);
      var distance = Math.sqrt(across * across + down * down);
      if (distance < best) {
        best = distance;
        found = person.getAttribute('data-person');
      }
    });
    return found;
  }

  // One at a time: requests that overlap can arrive in any order, and leave the person part of the way.
  function send() {
    var person = Object.keys(unsent)[0];
    sending = Boolean(person);
    if (!sending) { return; }
    page.act('demo-move', unsent[person], function () { setTimeout(send, SEND_EVERY_MS); });
    delete unsent[person];
  }

  function move(event, last) {
    if (!held) { return; }
    event.preventDefault();
    var svg = held.view.firstChild;
    var frame = svg.getAttribute('data-frame').split(' ').map(Number);
    var point = svg.createSVGPoint();
    point.x = pointer(event).clientX;
    point.y = pointer(event).clientY;
    point = point.matrixTransform(svg.getScreenCTM().inverse());
    var to = { person: held.person, forward: (point.x - frame[0]) / frame[2] };
    var down = (point.y - frame[1]) / frame[2];
    if (held.view.id === 'plan') { to.starboard = down; } else { to.up = -down; }
    unsent[held.person] = to;
    if (!sending) { send(); }
    if (last) { held = null; }
  }

  [['mousedown', 'mousemove', 'mouseup'], ['touchstart', 'touchmove', 'touchend']].forEach(function (names) {
    ['side', 'plan'].map(page.byId).forEach(function (view) {
      view.addEventListener(names[0], function (event) {
        var person = page.status && page.status.demo && nearest(view, pointer(event));
        held = person ? { view: view, person: person } : null;
        if (held) { event.preventDefault(); }
      });
    });
    document.addEventListener(names[1], function (event) { move(event, false); }, { passive: false });
    document.addEventListener(names[2], function (event) { move(event, true); });
  });

  page.byId('switch').onclick = function () { page.act('demo-switch', {}); };
}());
