// Pan, zoom, tooltips and labels for the map of case_map.html.
// Names only ever become textContent, so that they stay text.
"use strict";

const MOST_LABELS = 70; // of nodes that are not hubs
const MOST_ZOOM = 500;
// In pixels
const FONT_SIZE = 12;
const LABEL_GAP = 3; // between a dot and its name
const TIP_OFFSET = 14; // between the pointer and the tooltip

const map = document.getElementById("map");
const tip = document.getElementById("tip");
const labelGroup = map.querySelector(".labels");
const layers = [...map.querySelectorAll(".layer")];
const layerButtons = [...document.querySelectorAll("[data-layer]")];
const view = map.viewBox.baseVal;
const wholeView = { x: view.x, y: view.y, width: view.width, height: view.height };
const textRuler = document.createElement("canvas").getContext("2d");
const pressedPointers = new Map(); // the latest event of each, by its id

let shownLayer = layers[0];
let isDrawingDue = false;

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
  const toScreen = map.getScreenCTM();
  const unitsPerPixel = 1 / toScreen.a;
  const edges = map.getBoundingClientRect();
  // The page lists the most important dot last.
  const circles = [...shownLayer.querySelectorAll("circle")].reverse();
  for (const circle of circles) {
    circle.setAttribute("r", Number(circle.dataset.radius) * unitsPerPixel);
  }
  const dots = circles.map((circle) => dotOnScreen(circle, toScreen));
  const dotsInView = dots.filter((dot) => isInView(dot, edges));
  const labels = placeLabels(dotsInView, edges);
  labelGroup.replaceChildren(...labels.map((label) => labelElement(label, toScreen)));
}

function dotOnScreen(circle, toScreen) {
  const centre = new DOMPoint(circle.cx.baseVal.value, circle.cy.baseVal.value);
  const { x, y } = centre.matrixTransform(toScreen);
  return {
    x,
    y,
    radius: Number(circle.dataset.radius),
    name: circle.dataset.label,
    isHub: circle.classList.contains("hub"),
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

// The places for a dot's name, the best first: to its right, to its left, above it and below it.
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

// Enlarge the map by a factor, around a point of it that stays in place.
function zoom(factor, fixedPoint) {
  const leastWidth = wholeView.width / MOST_ZOOM;
  const width = Math.min(Math.max(view.width / factor, leastWidth), wholeView.width);
  const change = width / view.width;
  view.x = fixedPoint.x + (view.x - fixedPoint.x) * change;
  view.y = fixedPoint.y + (view.y - fixedPoint.y) * change;
  view.width = width;
  view.height *= change;
  drawSoon();
}

function zoomByWheel(event) {
  event.preventDefault();
  const countsPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
  const speed = countsPixels ? 0.002 : 0.05;
  zoom(Math.exp(-event.deltaY * speed), pointOnMap(event));
}

function zoomByButton(button) {
  const middle = { x: view.x + view.width / 2, y: view.y + view.height / 2 };
  zoom(Number(button.dataset.zoom), middle);
}

function showWholeMap() {
  Object.assign(view, wholeView);
  drawSoon();
}

// One pressed pointer moves the map, and two zoom it.
function drag(event) {
  const before = pressedPointers.get(event.pointerId);
  if (!before) return;
  const other = [...pressedPointers.values()].find((pointer) => pointer !== before);
  pressedPointers.set(event.pointerId, event);
  tip.hidden = true;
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
  view.x += from.x - to.x;
  view.y += from.y - to.y;
  drawSoon();
}

// ---- Tooltips and layers

// Show the figures of the mark under a pointer, beside it and within the window.
function showTip(event) {
  const mark = event.target.closest("[data-tip]");
  tip.hidden = !mark;
  if (!mark) return;
  tip.textContent = mark.dataset.tip;
  tip.style.left = "0"; // so that its width is measured with room to spare
  const furthestLeft = innerWidth - tip.offsetWidth - 20;
  const left = Math.min(event.clientX + TIP_OFFSET, furthestLeft);
  tip.style.left = `${Math.max(left, 0)}px`;
  const lowestTop = innerHeight - tip.offsetHeight - 4;
  tip.style.top = `${Math.min(event.clientY + TIP_OFFSET, lowestTop)}px`;
}

function showLayer(pressedButton) {
  shownLayer = layers[pressedButton.dataset.layer];
  for (const layer of layers) {
    layer.classList.toggle("off", layer !== shownLayer);
  }
  for (const button of layerButtons) {
    button.setAttribute("aria-pressed", button === pressedButton);
  }
  draw();
}

// ---- Events

function release(event) {
  pressedPointers.delete(event.pointerId);
}

map.addEventListener("wheel", zoomByWheel, { passive: false });
map.addEventListener("pointerdown", (event) => {
  pressedPointers.set(event.pointerId, event);
  showTip(event);
});
map.addEventListener("pointermove", (event) => {
  if (pressedPointers.size === 0) showTip(event);
});
map.addEventListener("pointerleave", (event) => {
  // A finger leaves as soon as it lifts, and its tooltip should stay.
  if (event.pointerType === "mouse") tip.hidden = true;
});

// On the window, so that a drag goes on beyond the map's edge.
window.addEventListener("pointermove", drag);
window.addEventListener("pointerup", release);
window.addEventListener("pointercancel", release);
window.addEventListener("resize", drawSoon);

document.getElementById("whole-map").addEventListener("click", showWholeMap);
for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => zoomByButton(button));
}
for (const button of layerButtons) {
  button.addEventListener("click", () => showLayer(button));
}

draw();
