// What the questions, the keypad and the log share: they keep the keyboard, and never cover an alarm.
(function () {
  'use strict';

  var TAB = 9;
  var ESCAPE = 27;
  /** From the top one down. */
  var DIALOGS = Array.prototype.slice.call(document.querySelectorAll('[role$=dialog]')).reverse();

  /** @type {Record<string, Element | null>} */
  var openedFrom = {};

  function leaveTheBannerInView() {
    var isUrgent = !page.byId('acknowledge').hidden || /alarm|warning/.test(page.status ? page.status.summary : '');
    DIALOGS.forEach(function (dialog) {
      // The log may stay open for a long time.
      dialog.style.top = isUrgent || dialog.id === 'log' ? page.byId('banner').offsetHeight + 'px' : '';
    });
  }

  page.showDialog = function (id, isOpen) {
    var dialog = page.byId(id);
    if (dialog.hidden !== isOpen) { return; }
    if (isOpen) { openedFrom[id] = document.activeElement; }
    dialog.hidden = !isOpen;
    leaveTheBannerInView();
    var focused = /** @type {HTMLElement | null} */ (isOpen ? dialog : openedFrom[id]);
    // Scrolling to it would bring other buttons under the finger.
    if (focused && focused.focus) { focused.focus({ preventScroll: true }); }
  };

  page.cancelDialog = function (id) {
    var cancel = /** @type {any} */ (page.byId(id).querySelector('.cancel'));
    if (!page.byId(id).hidden) { cancel.onclick(); }
  };

  document.addEventListener('keydown', function (event) {
    var dialog = DIALOGS.filter(function (each) { return !each.hidden; })[0];
    if (dialog && event.keyCode === ESCAPE) { page.cancelDialog(dialog.id); }
    if (!dialog || event.keyCode !== TAB) { return; }
    event.preventDefault();
    var stops = Array.prototype.slice.call(dialog.querySelectorAll('button:enabled, input, select, a')).filter(function (each) {
      return each.offsetParent;
    });
    if (event.shiftKey) { stops.reverse(); }
    (stops[stops.indexOf(document.activeElement) + 1] || stops[0] || dialog).focus();
  });
  page.listeners.push(leaveTheBannerInView);
  window.addEventListener('resize', leaveTheBannerInView);
}());
