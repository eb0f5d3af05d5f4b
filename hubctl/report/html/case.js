// Pan, zoom, tooltips and labels for the map of case.html. Names only ever become textContent.
"use strict";
const map = document.getElementById("map");
const tip = document.getElementById("tip");
const labels = map.querySelector(".labels");
const layers = [...map.querySelectorAll(".layer")];
const view = map.viewBox.baseVal;
const whole = { x: view.x, y: view.y, width: view.width, height: view.height };
const ruler = document.createElement("canvas").getContext("2d");
const FONT = 12, MOST_LABELS = 70, MOST_ZOOM = 500;
const pointers = new Map();
let layer = layers[0], isDue = false;

const onMap = (x, y) => new DOMPoint(x, y).matrixTransform(map.getScreenCTM().inverse());

function redraw() {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => { isDue = false; draw(); });
}

// Marks keep their size on the screen. Hubs are named first, then the busiest nodes that have room.
function draw() {
  const toScreen = map.getScreenCTM(), pixel = 1 / toScreen.a, edge = map.getBoundingClientRect();
  const dots = [...layer.querySelectorAll("circle")].reverse().map((dot) => {
    const radius = Number(dot.dataset.radius);
    dot.setAttribute("r", radius * pixel);
    const { x, y } = new DOMPoint(dot.cx.baseVal.value, dot.cy.baseVal.value).matrixTransform(toScreen);
    return { dot, radius, x, y, isHub: dot.classList.contains("hub") };
  }).filter(({ x, y }) => x > edge.left && x < edge.right && y > edge.top && y < edge.bottom);
  const taken = dots.filter((one) => one.isHub).map(({ x, y, radius }) => [x - radius, y, 2 * radius]);
  const isInside = ([x, y, width]) =>
    x > edge.left && x + width < edge.right && y - FONT / 2 > edge.top && y + FONT / 2 < edge.bottom;
  const isFree = ([x, y, width], room) => taken.every(([x2, y2, width2]) =>
    x - room > x2 + width2 || x + width + room < x2 || Math.abs(y - y2) > FONT + 2 + room);
  const room = dots.length > MOST_LABELS ? 12 : 1;
  const texts = [], fromScreen = toScreen.inverse();
  for (const { dot, radius, x, y, isHub } of dots) {
    if (!isHub && texts.length >= MOST_LABELS) break;
    ruler.font = `${isHub ? "bold " : ""}${FONT}px system-ui, sans-serif`;
    const width = ruler.measureText(dot.dataset.label).width, gap = radius + 3;
    const spots = [[x + gap, y], [x - gap - width, y], [x - width / 2, y - gap - 6], [x - width / 2, y + gap + 6]];
    const spot = spots.map((at) => [...at, width]).filter(isInside).find((box) => isFree(box, isHub ? 0 : room));
    if (!spot) continue;
    taken.push(spot);
    const text = document.createElementNS(map.namespaceURI, "text");
    const at = new DOMPoint(spot[0], spot[1]).matrixTransform(fromScreen);
    text.setAttribute("transform", `translate(${at.x} ${at.y}) scale(${pixel})`);
    text.style.cssText = `font-size: ${FONT}px; font-weight: ${isHub ? "bold" : "normal"}`;
    text.textContent = dot.dataset.label;
    texts.push(text);
  }
  labels.replaceChildren(...texts);
}

function zoom(factor, centre) {
  const width = Math.min(Math.max(view.width / factor, whole.width / MOST_ZOOM), whole.width);
  const change = width / view.width;
  view.x = centre.x + (view.x - centre.x) * change;
  view.y = centre.y + (view.y - centre.y) * change;
  view.width = width;
  view.height *= change;
  redraw();
}

function showTip(event) {
  const mark = event.target.closest("[data-tip]");
  tip.hidden = !mark;
  if (!mark) return;
  tip.textContent = mark.dataset.tip;
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

function drag(event) {
  const before = pointers.get(event.pointerId);
  if (!before) return;
  const other = [...pointers.values()].find((pointer) => pointer !== before);
  pointers.set(event.pointerId, event);
  tip.hidden = true;
  if (other) {
    const apart = (one) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) || 1;
    return zoom(apart(event) / apart(before), onMap(other.clientX, other.clientY));
  }
  const from = onMap(before.clientX, before.clientY), to = onMap(event.clientX, event.clientY);
  view.x += from.x - to.x;
  view.y += from.y - to.y;
  redraw();
}

map.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), onMap(event.clientX, event.clientY));
}, { passive: false });
map.addEventListener("pointerdown", (event) => { pointers.set(event.pointerId, event); showTip(event); });
map.addEventListener("pointermove", (event) => pointers.size || showTip(event));
map.addEventListener("pointerleave", (event) => { tip.hidden ||= event.pointerType === "mouse"; });
addEventListener("pointermove", drag);
for (const end of ["pointerup", "pointercancel"]) addEventListener(end, (event) => pointers.delete(event.pointerId));
addEventListener("resize", redraw);

for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => {
    const factor = Number(button.dataset.zoom);
    if (!factor) Object.assign(view, whole);
    zoom(factor || 1, { x: view.x + view.width / 2, y: view.y + view.height / 2 });
  });
}
const switches = [...document.querySelectorAll("[data-layer]")];
for (const button of switches) {
  button.addEventListener("click", () => {
    layer = layers[button.dataset.layer];
    for (const each of layers) each.classList.toggle("off", each !== layer);
    for (const each of switches) each.setAttribute("aria-pressed", each === button);
    draw();
  });
}
draw();
