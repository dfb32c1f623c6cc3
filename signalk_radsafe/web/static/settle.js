// No button appears, moves or changes its meaning under a finger and then acts at once.
(function () {
  'use strict';

  /** A tap that comes sooner than this was aimed at what was there before. */
  var SETTLES_MS = 800;
  /** A second tap can be this late, and this far from the first. */
  var SECOND_TAP_MS = 2000;
  var SECOND_TAP_PX = 24;
  var REVIEW_MS = 100;
  /** What can lie over a button, from the lowest up. Dialogs are painted in the order in which the page has them. */
  var COVERS = Array.prototype.slice.call(document.querySelectorAll('[role$=dialog]')).concat(['sound', 'toast'].map(page.byId));

  /** @typedef {{ since: number, forMs: number, onScreen: string, inLayout: string }} Seen */
  /** @type {Record<string, Seen>} By meaning, so that a button which is redrawn as it was stays ready. */
  var seen = {};
  var tap = { x: 0, y: 0, at: -Infinity, meaning: '' };
  var timer = 0;

  /** @param {DOMRect} box @param {number} x @param {number} y @param {number} margin */
  function holds(box, x, y, margin) {
    return x > box.left - margin && x < box.right + margin && y > box.top - margin && y < box.bottom + margin;
  }

  /** @param {HTMLElement} button @param {DOMRect} box */
  function meaning(button, box) {
    var isCovered = false;
    COVERS.forEach(function (cover) {
      var isOver = holds(cover.getBoundingClientRect(), box.left + box.width / 2, box.top + box.height / 2, 0);
      isCovered = !cover.contains(button) && (isCovered || isOver);
    });
    var section = /** @type {HTMLElement} */ (button.closest('[id]'));
    var question = button.closest('[data-asks]');
    var asks = question && question.getAttribute('data-asks');
    return JSON.stringify([section.id, asks, button.textContent, button.getAttribute('data-does'), isCovered]);
  }

  /** Scrolling does not change this. A page that gets shorter may be scrolled by that. @param {HTMLElement} button */
  function placeInLayout(button) {
    var place = [button.offsetWidth, document.body.scrollHeight, page.byId('column').scrollHeight];
    for (var each = button; each; each = /** @type {HTMLElement} */ (each.offsetParent)) {
      place.push(each.offsetLeft, each.offsetTop);
    }
    return place.join();
  }

  /** @param {DOMRect} box */
  function settlingMs(box) {
    var isUnderTheFinger = holds(box, tap.x, tap.y, SECOND_TAP_PX);
    return Math.max(SETTLES_MS, isUnderTheFinger ? SECOND_TAP_MS - Math.abs(Date.now() - tap.at) : 0);
  }

  /** It lies under the button that was just tapped, which may go at any moment. @param {string} key @param {DOMRect} box */
  function wouldTakeASecondTap(key, box) {
    return key !== tap.meaning && Math.abs(Date.now() - tap.at) < SECOND_TAP_MS && holds(box, tap.x, tap.y, 0);
  }

  function review() {
    var before = seen;
    seen = {};
    clearTimeout(timer);
    timer = 0;
    Array.prototype.forEach.call(document.querySelectorAll('button:not(#sound), .button'), function (button) {
      var box = button.getBoundingClientRect();
      if (!box.width) { return; }
      var key = meaning(button, box);
      var was = before[key];
      var onScreen = [box.left, box.top, box.width].map(Math.round).join();
      var inLayout = placeInLayout(button);
      var isStill = was && (was.onScreen === onScreen || was.inLayout === inLayout);
      var now = seen[key] = {
        since: isStill ? was.since : Date.now(),
        forMs: isStill ? was.forMs : settlingMs(box),
        onScreen: onScreen,
        inLayout: inLayout
      };
      if (Math.abs(Date.now() - now.since) >= now.forMs && !wouldTakeASecondTap(key, box)) {
        button.removeAttribute('disabled');
      } else {
        button.setAttribute('disabled', '');
        timer = timer || window.setTimeout(review, REVIEW_MS);
      }
    });
  }

  document.addEventListener('click', function (event) {
    var button = /** @type {Element} */ (event.target).closest('button');
    if (button) {
      tap = { x: event.clientX, y: event.clientY, at: Date.now(), meaning: meaning(button, button.getBoundingClientRect()) };
      review();
    }
  }, true);
  new MutationObserver(review).observe(document.body, {
    subtree: true, childList: true, attributes: true, attributeFilter: ['hidden', 'class', 'style', 'data-summary', 'data-asks']
  });
  window.addEventListener('resize', review);
  review();
}());
