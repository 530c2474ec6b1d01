// The searchable list of sentences. Corpus text only ever goes through textContent.
const PAGE = 20, GAP = 10;
const byId = (id) => document.getElementById(id);
const { pairs, reorderers } = JSON.parse(byId("data").textContent);
const baseline = reorderers.find((each) => each.baseline);
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "15px system-ui, sans-serif";
let shown = PAGE;

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function addShape(parent, tag, attributes) {
  const shape = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  return shape;
}

function addWords(svg, words, y) {
  let right = 0;
  const centres = words.map((word) => {
    const width = ruler.measureText(word).width, x = right + width / 2;
    addShape(svg, "text", { x, y }).textContent = word;
    right += width + GAP;
    return x;
  });
  return { centres, right };
}

function addDrawing(parent, title, [source, target, links], order) {
  const box = add(parent, "div");
  add(box, "h3", title);
  const svg = addShape(box, "svg", { height: 84 });
  const top = addWords(svg, order.map((word) => source[word]), 16), bottom = addWords(svg, target, 76);
  const moved = links.map(([word, translation]) => [order.indexOf(word), translation]);
  for (const [from, to] of moved) {
    const crossing = moved.some(([a, b]) => (a - from) * (b - to) < 0) ? "crossing" : "";
    addShape(svg, "line", { x1: top.centres[from], y1: 22, x2: bottom.centres[to], y2: 59, class: crossing });
  }
  svg.setAttribute("width", Math.max(top.right, bottom.right));
}

function translationsOf(reorderer, index) {
  return Object.entries(reorderer.translations).flatMap(([translator, lines]) => [
    [`${translator}, before`, baseline.translations[translator][index]],
    [`${translator}, after`, lines[index]],
  ]);
}

function addSentence(reorderer, index) {
  const article = add(byId("list"), "article"), drawings = add(article, "div");
  drawings.className = "drawings";
  addDrawing(drawings, `Line ${index + 1}, before`, pairs[index], baseline.orders[index]);
  addDrawing(drawings, "After", pairs[index], reorderer.orders[index]);
  const list = add(article, "dl");
  for (const [name, text] of translationsOf(reorderer, index)) {
    add(list, "dt", name);
    add(list, "dd", text);
  }
}

// Spaces are ignored, so that Japanese is found as it is typed.
const searchable = (text) => text.normalize("NFC").toLowerCase().replace(/\s/g, "");

function matches(reorderer, index, query) {
  if (byId("changed").checked && reorderer.orders[index].every((word, place) => word === place)) return false;
  const [source, target] = pairs[index];
  const texts = [source.join(""), target.join(""), ...translationsOf(reorderer, index).map(([, text]) => text)];
  return texts.some((text) => searchable(text).includes(query));
}

function render() {
  const reorderer = reorderers[byId("reorderer").selectedIndex], query = searchable(byId("search").value);
  const found = [...pairs.keys()].filter((index) => matches(reorderer, index, query));
  byId("list").replaceChildren();
  for (const index of found.slice(0, shown)) addSentence(reorderer, index);
  byId("count").textContent = `${found.length} of ${pairs.length} sentences`;
  byId("more").hidden = found.length <= shown;
}

for (const each of reorderers) add(byId("reorderer"), "option", each.label);
byId("reorderer").selectedIndex = Math.max(0, reorderers.findIndex((each) => !each.baseline && !each.ceiling));
for (const id of ["reorderer", "search", "changed"]) byId(id).addEventListener("input", () => { shown = PAGE; render(); });
byId("more").addEventListener("click", () => { shown += PAGE; render(); });
render();
