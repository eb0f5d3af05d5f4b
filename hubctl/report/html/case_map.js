// Pan, zoom, tooltips and labels for the maps of case_map.html.
// Names only ever become textContent, so that they stay text.
"use strict";

const MOST_LABELS = 70; // of nodes that are not hubs
const MOST_ZOOM = 500;
const ZOOM_KEYS = { "+": 1.6, "=": 1.6, "-": 0.625 };
const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// In pixels
const FONT_SIZE = 12;
const LABEL_GAP = 3; // between a dot and its name
const TIP_OFFSET = 14; // between the pointer and the tooltip

const tip = document.getElementById("tip");
const maps = [...document.querySelectorAll(".map")];
const wholeView = maps.length > 0 ? copyOf(maps[0].viewBox.baseVal) : null;
const textRuler = document.createElement("canvas").getContext("2d");
const pressedPointers = new Map(); // the latest event of each, by its id

let map = null; // the one that is shown
let view = wholeView;
let isDrawingDue = false;

function copyOf({ x, y, width, height }) {
  return { x, y, width, height };
}

// ---- Dots and their names

// Draw at the next frame, once, however many events ask for it.
function drawSoon() {
  if (isDrawingDue) return;
  isDrawingDue = true;
  requestAnimationFrame(() => {
    isDrawingDue = false;
    draw();
  });
}

// Give dots and names their usual size on the screen, whatever the zoom.
function draw() {
  if (!map || matchMedia("print").matches) return;
  const toScreen = map.getScreenCTM();
  const unitsPerPixel = 1 / toScreen.a;
  const edges = map.getBoundingClientRect();
  // The page lists the most important dot last.
  const circles = [...map.querySelectorAll("circle")].reverse();
  for (const circle of circles) {
    circle.setAttribute("r", Number(circle.dataset.radius) * unitsPerPixel);
  }
  const dots = circles.map((circle) => dotOnScreen(circle, toScreen));
  const dotsInView = dots.filter((dot) => isInView(dot, edges));
  const labels = placeLabels(dotsInView, edges);
  const elements = labels.map((label) => labelElement(label, toScreen));
  map.querySelector(".names").replaceChildren(...elements);
}

function dotOnScreen(circle, toScreen) {
  const centre = new DOMPoint(circle.cx.baseVal.value, circle.cy.baseVal.value);
  const { x, y } = centre.matrixTransform(toScreen);
  return {
    x,
    y,
    radius: Number(circle.dataset.radius),
    name: circle.dataset.label,
    tip: circle.dataset.tip,
    isHub: "prominent" in circle.dataset,
  };
}

function isInView({ x, y }, edges) {
  return x > edges.left && x < edges.right && y > edges.top && y < edges.bottom;
}

// Find a free box for the name of each dot in turn. A dot without one gets no name.
// A box is one line high, and has its left edge at x and its middle at y.
function placeLabels(dots, edges) {
  const hubs = dots.filter((dot) => dot.isHub);
  const taken = hubs.map(({ x, y, radius }) => ({ x: x - radius, y, width: 2 * radius }));
  const usualSpacing = dots.length > MOST_LABELS ? 12 : 1;
  const labels = [];
  for (const dot of dots) {
    if (!dot.isHub && labels.length >= MOST_LABELS) break;
    const spacing = dot.isHub ? 0 : usualSpacing;
    const isFree = (box) => taken.every((other) => areApart(box, other, spacing));
    const box = boxesAround(dot).find((box) => fitsInView(box, edges) && isFree(box));
    if (box) {
      taken.push(box);
      labels.push({ dot, box });
    }
  }
  return labels;
}

// The places for a dot's name, the best first: right, left, above, below, and at the corners.
function boxesAround({ x, y, radius, name, isHub }) {
  textRuler.font = `${fontWeight(isHub)} ${FONT_SIZE}px system-ui, sans-serif`;
  const width = textRuler.measureText(name).width;
  const across = radius + LABEL_GAP;
  const down = across + FONT_SIZE / 2;
  return [
    { x: x + across, y, width },
    { x: x - across - width, y, width },
    { x: x - width / 2, y: y - down, width },
    { x: x - width / 2, y: y + down, width },
    ...[-down, down].flatMap((shift) => [
      { x: x - radius, y: y + shift, width },
      { x: x + radius - width, y: y + shift, width },
    ]),
  ];
}

function fitsInView({ x, y, width }, edges) {
  const topLeft = { x, y: y - FONT_SIZE / 2 };
  const bottomRight = { x: x + width, y: y + FONT_SIZE / 2 };
  return isInView(topLeft, edges) && isInView(bottomRight, edges);
}

function areApart(box, other, spacing) {
  const isToTheRight = box.x - spacing > other.x + other.width;
  const isToTheLeft = box.x + box.width + spacing < other.x;
  const isAboveOrBelow = Math.abs(box.y - other.y) > FONT_SIZE + 2 + spacing;
  return isToTheRight || isToTheLeft || isAboveOrBelow;
}

function labelElement({ dot, box }, toScreen) {
  const { x, y } = new DOMPoint(box.x, box.y).matrixTransform(toScreen.inverse());
  const text = document.createElementNS(map.namespaceURI, "text");
  text.setAttribute("transform", `translate(${x} ${y}) scale(${1 / toScreen.a})`);
  text.style.fontSize = `${FONT_SIZE}px`;
  text.style.fontWeight = fontWeight(dot.isHub);
  text.textContent = dot.name;
  text.dataset.tip = dot.tip;
  return text;
}

function fontWeight(isHub) {
  return isHub ? "bold" : "normal";
}

// ---- Moving the view

// The point of the map that is under a pointer.
function pointOnMap(event) {
  const onScreen = new DOMPoint(event.clientX, event.clientY);
  return onScreen.matrixTransform(map.getScreenCTM().inverse());
}

// Put a part of the frame in view. Nothing is drawn outside the frame, so the view stays inside.
function moveView(x, y, width) {
  const height = (width * wholeView.height) / wholeView.width;
  view = {
    x: clamp(x, wholeView.x, wholeView.x + wholeView.width - width),
    y: clamp(y, wholeView.y, wholeView.y + wholeView.height - height),
    width,
    height,
  };
  Object.assign(map.viewBox.baseVal, view);
  map.classList.toggle("zoomed", isZoomed());
  hideTip();
  drawSoon();
}

function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

function isZoomed() {
  return view.width < wholeView.width;
}

// Enlarge the map by a factor, around a point of it that stays in place.
function zoom(factor, fixedPoint) {
  const width = clamp(view.width / factor, wholeView.width / MOST_ZOOM, wholeView.width);
  const change = width / view.width;
  const x = fixedPoint.x + (view.x - fixedPoint.x) * change;
  const y = fixedPoint.y + (view.y - fixedPoint.y) * change;
  moveView(x, y, width);
}

// The wheel alone scrolls the page.
function zoomByWheel(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  const countsPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
  const speed = countsPixels ? 0.002 : 0.05;
  zoom(Math.exp(-event.deltaY * speed), pointOnMap(event));
}

function zoomAtMiddle(factor) {
  zoom(factor, { x: view.x + view.width / 2, y: view.y + view.height / 2 });
}

function showWholeMap() {
  moveView(wholeView.x, wholeView.y, wholeView.width);
}

// The arrows scroll the page until the map is enlarged.
function moveByKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key in ZOOM_KEYS) {
    zoomAtMiddle(ZOOM_KEYS[event.key]);
  } else if (event.key in ARROW_KEYS && isZoomed()) {
    const [across, down] = ARROW_KEYS[event.key];
    const step = view.width / 8;
    moveView(view.x + across * step, view.y + down * step, view.width);
  } else {
    return;
  }
  event.preventDefault();
}

// One pressed pointer moves the map, and two zoom it.
function drag(event) {
  const before = pressedPointers.get(event.pointerId);
  if (!before) return;
  const other = [...pressedPointers.values()].find((pointer) => pointer !== before);
  pressedPointers.set(event.pointerId, event);
  if (other) {
    zoom(distance(event, other) / distance(before, other), pointOnMap(other));
  } else {
    pan(pointOnMap(before), pointOnMap(event));
  }
}

// The pixels between two pointers. It is never 0, so that one can divide by it.
function distance(one, other) {
  return Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) || 1;
}

function pan(from, to) {
  moveView(view.x + from.x - to.x, view.y + from.y - to.y, view.width);
}

// ---- Tooltips

// Show the figures of a mark beside a point of the window, and within the window.
function showTip(element, x, y) {
  const mark = element.closest("[data-tip]");
  tip.hidden = !mark;
  if (!mark) return;
  tip.textContent = mark.dataset.tip;
  tip.style.left = "0"; // so that its width is measured with room to spare
  const furthestLeft = innerWidth - tip.offsetWidth - 20;
  tip.style.left = `${Math.max(Math.min(x + TIP_OFFSET, furthestLeft), 0)}px`;
  const lowestTop = innerHeight - tip.offsetHeight - 4;
  tip.style.top = `${Math.min(y + TIP_OFFSET, lowestTop)}px`;
}

function showTipAtPointer(event) {
  showTip(event.target, event.clientX, event.clientY);
}

function showTipAtFocus() {
  const focused = document.activeElement;
  if (!focused.matches("circle:focus-visible")) return;
  const { right, bottom } = focused.getBoundingClientRect();
  showTip(focused, right, bottom);
}

function hideTip() {
  tip.hidden = true;
}

// ---- What case.js calls

// Go over to another map, or to none, with the same part of the frame in view.
function showMap(shown) {
  hideTip();
  map = shown;
  if (map) moveView(view.x, view.y, view.width);
}

function resetMapsToPrint() {
  for (const each of maps) {
    Object.assign(each.viewBox.baseVal, wholeView);
    for (const circle of each.querySelectorAll("circle")) {
      circle.setAttribute("r", circle.dataset.radius / 2);
    }
  }
}

// ---- Events

function release(event) {
  pressedPointers.delete(event.pointerId);
}

for (const each of maps) {
  each.addEventListener("wheel", zoomByWheel, { passive: false });
  each.addEventListener("keydown", moveByKey);
  each.addEventListener("pointerdown", (event) => pressedPointers.set(event.pointerId, event));
  each.addEventListener("click", showTipAtPointer);
  each.addEventListener("pointermove", (event) => {
    if (event.pointerType === "mouse" && pressedPointers.size === 0) showTipAtPointer(event);
  });
  each.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "mouse") hideTip();
  });
}

// A tooltip stays after a tap, until anything else happens.
window.addEventListener("pointerdown", hideTip);
window.addEventListener("focusout", hideTip);
window.addEventListener("focusin", showTipAtFocus);
window.addEventListener("scroll", () => {
  hideTip();
  showTipAtFocus(); // the page may have scrolled to bring the focus into view
});
window.addEventListener("keydown", (event) => {
  if (event.key === "Escape") hideTip();
});

// On the window, so that a drag goes on beyond the map's edge.
window.addEventListener("pointermove", drag);
window.addEventListener("pointerup", release);
window.addEventListener("pointercancel", release);
window.addEventListener("resize", drawSoon);

for (const button of document.querySelectorAll(".whole-map")) {
  button.addEventListener("click", showWholeMap);
}
for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => zoomAtMiddle(Number(button.dataset.zoom)));
}
