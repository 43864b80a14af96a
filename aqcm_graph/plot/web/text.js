// Elements and numbers for people to read. Text only ever enters the page as text nodes.

const byId = (id) => document.getElementById(id);

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// The second click of a double click would land on whatever the first has put there.
function onFirstClick(target, action) {
  target.addEventListener("click", (event) => event.detail > 1 || action(event));
  return target;
}

const button = (text, action, attributes = { class: "link" }) => onFirstClick(element("button", attributes, text), action);
const row = (content, note = "") => element("li", {}, ...content, element("small", {}, note));
const whole = new Intl.NumberFormat("en").format;
const counted = (count, one, many = `${one}s`) => `${whole(count)} ${count === 1 ? one : many}`;

// Rounding never makes it all or nothing.
function percent(share) {
  if (share < 0.005) return "<1%";
  return share >= 0.995 && share < 0.99999 ? ">99%" : `${Math.round(100 * share)}%`;
}

function amount(value) {
  const size = Math.abs(value);
  if (size >= 1e4 && size < 1e15) return whole(Math.round(value));
  return String(Number(value.toPrecision(size >= 1000 && size < 1e4 ? 5 : 4))); // a year gets no comma
}
