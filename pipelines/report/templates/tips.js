const tip = document.createElement("div");
tip.id = "tip";
tip.hidden = true;
tip.setAttribute("role", "tooltip");
document.body.append(tip);

const pointAt = (event) => event.target.closest?.(".tips circle");
const showTip = (point) => {
  tip.hidden = !point;
  if (!point) return;
  // The browser's own tip would come up beside ours, a second later.
  const title = point.querySelector("title");
  if (title) point.setAttribute("aria-label", title.textContent);
  title?.remove();
  tip.textContent = point.getAttribute("aria-label");
  tip.style.left = "0";
  const place = point.getBoundingClientRect();
  const furthest = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${scrollX + Math.max(4, Math.min(place.left - tip.offsetWidth / 2, furthest))}px`;
  tip.style.top = `${scrollY + place.top - tip.offsetHeight - 6}px`;
};
for (const kind of ["pointerover", "focusin"]) document.addEventListener(kind, (event) => showTip(pointAt(event)));
document.addEventListener("focusout", () => showTip(null));
document.addEventListener("keydown", (event) => {
  const point = pointAt(event);
  if (event.key === "Escape") showTip(null);
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
  if (!point || !step) return;
  event.preventDefault();
  const next = step > 0 ? point.nextElementSibling : point.previousElementSibling;
  if (!next) return;
  [point.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
});
