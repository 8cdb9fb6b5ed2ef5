// The lists, the controls and the pointer. Users' names only ever go into the page as text nodes.

const MOST_ROWS = 300;
const PLAIN = 0xc3c9d2;
const KINDS = ["Vertex", "Edge", "Face", "Solid"];
const PALETTE = [0x8fa9c8, 0xe58f4e, 0x62b58a, 0xd4697f, 0x9b84d0, 0x55b7c9, 0xc9b458, 0xb58468, 0xdd93c6, 0x8db14f];

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const cells = data.cells.map(([id, dim, owners, material, measure, kind, sources, paint]) => ({ id, dim, owners, material, measure, kind, sources, paint }));
const paints = new Map(cells.filter((cell) => cell.paint && cell.owners.length === 1).map((cell) => [cell.owners[0], cell.paint]));
const state = { hidden: new Set(), marked: [], interaction: null, stage: null };

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

const nameOf = (feature) => data.features[feature][0];
const measured = (dim, measure) => (dim ? `${Number(measure.toPrecision(7))} ${["mm", "mm²", "mm³"][dim - 1]}` : "");
const channels = (colour) => [16, 8, 0].map((shift) => ((colour >> shift) & 255) / 255);

const isPainted = () => byId("colour").value === "file" && !state.stage;

/** By owners, it is the last one's colour with a little of each earlier one's. */
function colourOf(cell) {
  if (byId("colour").value === "nature") return channels(PALETTE[cell.material ? 0 : 1]);
  if (isPainted() && cell.paint) return cell.paint.slice(0, 3).map((part) => part / 255);
  const layer = state.stage?.layers.get(cell);
  if (layer) return channels(layer.colour === null ? PLAIN : PALETTE[layer.colour % PALETTE.length]);
  const colours = cell.owners.map((owner) => channels(PALETTE[owner % PALETTE.length]));
  return colours.reduce((mixed, next) => next.map((part, index) => 0.75 * part + 0.25 * mixed[index]));
}

/** A body goes when the last of its owners does: hiding a pocket shows the block with the pocket cut. */
function opacityOf(cell) {
  const layer = state.stage?.layers.get(cell);
  if (state.stage && !layer) return 0;
  const air = (layer ? layer.clear : cell.dim === 3 && !cell.material) ? byId("air").value : "solid";
  if (air === "hidden" || state.hidden.has(layer ? layer.colour : cell.owners.at(-1))) return 0;
  return state.interaction ? 0.1 : air === "clear" ? 0.45 : 1;
}

function restyle(view) {
  view.looks.fill(0);
  for (const [body, middle] of data.bodies) view.looks.set([...colourOf(cells[body]), opacityOf(cells[body]), ...middle, isPainted() ? PAINTED : 0], 8 * body);
  if (state.stage) cells.forEach((cell, place) => (view.looks[8 * place + 7] = cell.dim === 3 || state.stage.skin.has(place) ? 0 : -1));
  for (const cell of state.marked) {
    if (cells[cell].dim === 3) view.looks.set([1, 0.76, 0.1, state.interaction ? 1 : Math.ceil(view.looks[8 * cell + 3])], 8 * cell);
    view.looks[8 * cell + 7] = cells[cell].dim === 3 ? 0 : 1;
  }
  view.restyle();
  reposition(view);
}

/** The section takes away the half that is nearer the eye. */
function reposition(view) {
  const axis = byId("axis").value;
  byId("cut").disabled = !axis;
  view.explode = 2 * Number(byId("explode").value);
  view.cut = [0, 0, 0, 1];
  if (axis) {
    const side = view.axes()[2][axis] < 0 ? -1 : 1;
    view.cut[axis] = side;
    view.cut[3] = side * Number(byId("cut").value) + 1e-4;
  }
  view.draw();
}

function describe(cell) {
  const from = cell.sources.map(([feature, face]) => `${nameOf(feature)}.${face}`).join(", ");
  const lines = [measured(cell.dim, cell.measure), `Owners: ${cell.owners.map(nameOf).join(", ")}`, from && `From: ${from}`];
  const heading = [`${KINDS[cell.dim]} ${cell.id}`, cell.kind, cell.material ? "material" : "air"].filter(Boolean).join(" · ");
  return [element("h2", "", heading), ...lines.filter(Boolean).map((line) => element("p", "", line))];
}

function select(view, marked, interaction, details) {
  Object.assign(state, { marked, interaction });
  byId("details").replaceChildren(...details);
  for (const button of byId("interactions").querySelectorAll("button")) button.ariaPressed = button.interaction === interaction;
  restyle(view);
}

function featureRow(view, feature) {
  const box = Object.assign(element("input", ""), { type: "checkbox", checked: !state.hidden.has(feature) });
  box.onchange = () => {
    state.hidden[box.checked ? "delete" : "add"](feature);
    restyle(view);
  };
  const swatch = element("span", "swatch");
  const paint = isPainted() && paints.get(feature);
  swatch.style.background = paint ? `rgb(${paint.slice(0, 3)})` : `#${PALETTE[feature % PALETTE.length].toString(16)}`;
  const [name, nature, note] = data.features[feature];
  return element("label", "", box, swatch, element("span", "name", name, element("div", "note", note ?? "")), element("span", "note", nature));
}

function interactionRow(view, interaction) {
  const [pair, relation, dim, measure, shared] = interaction;
  const names = pair.map(nameOf).join(" · ");
  const button = element("button", "", element("span", "name", names), element("span", "note", relation));
  const lines = [[relation, measured(dim, measure)].filter(Boolean).join(", "), `Cells: ${shared.slice(0, 40).map((cell) => cells[cell].id).join(" ")}`];
  button.onclick = () => {
    if (state.interaction === interaction) select(view, [], null, []);
    else select(view, shared, interaction, [element("h2", "", names), ...lines.map((line) => element("p", "", line))]);
  };
  return Object.assign(button, { interaction, ariaPressed: state.interaction === interaction });
}

function fillLists(view) {
  const wanted = byId("filter").value.toLowerCase();
  const matches = (feature) => nameOf(feature).toLowerCase().includes(wanted);
  const fill = (id, items, row) => {
    const rows = items.slice(0, MOST_ROWS).map((item) => element("li", "", row(view, item)));
    const rest = items.length > MOST_ROWS ? `and ${items.length - MOST_ROWS} more; search to find them` : items.length ? "" : "none";
    byId(id).replaceChildren(...rows, element("li", "note", rest));
  };
  fill("features", [...data.features.keys()].filter(matches), featureRow);
  fill("interactions", data.interactions.filter(([pair]) => pair.some(matches)), interactionRow);
}

function showStage(view, index) {
  const [, lines, layers, up] = data.stages[index];
  const solids = layers.flatMap(([places, , colour, clear]) => places.map((place) => [cells[place], { colour, clear }]));
  state.stage = { layers: new Map(solids), skin: new Set(layers.flatMap((layer) => layer[1])) };
  view.stand(up ?? [0, 0, 1]);
  byId("stage").value = index;
  byId("back").disabled = index === 0;
  byId("next").disabled = index === data.stages.length - 1;
  byId("lines").replaceChildren(...lines.map((line) => element("p", "", line)));
  select(view, [], null, []);
}

function offerStages(view) {
  byId("stages").hidden = false;
  byId("stage").append(...data.stages.map(([title], index) => new Option(title, index)));
  const step = (by) => () => showStage(view, Number(byId("stage").value) + by);
  [byId("back").onclick, byId("stage").oninput, byId("next").onclick] = [-1, 0, 1].map(step);
  showStage(view, 0);
}

function followPointer(view) {
  const { canvas } = view;
  let drag = null;
  const move = (across, down, pans) => {
    if (pans) view.pan = [view.pan[0] + across / view.size(), view.pan[1] - down / view.size()];
    else Object.assign(view, { yaw: view.yaw - across / 150, pitch: Math.max(-1.57, Math.min(1.57, view.pitch + down / 150)) });
    reposition(view);
  };
  const zoom = (steps) => {
    view.zoom = Math.max(0.05, Math.min(1e4, view.zoom * Math.exp(steps)));
    view.draw();
  };
  canvas.onpointerdown = (event) => (drag = { x: event.clientX, y: event.clientY, length: 0, pans: event.button > 0 || event.shiftKey });
  onpointermove = (event) => {
    if (!drag) return;
    const [across, down] = [event.clientX - drag.x, event.clientY - drag.y];
    Object.assign(drag, { x: event.clientX, y: event.clientY, length: drag.length + Math.hypot(across, down) });
    move(across, down, drag.pans);
  };
  onpointerup = (event) => {
    if (drag && drag.length < 4 && !drag.pans) {
      const box = canvas.getBoundingClientRect();
      const found = [...new Set(view.pick(event.clientX - box.left, event.clientY - box.top))].filter((cell) => cell >= 0);
      select(view, found.slice(0, 1), null, found.flatMap((cell) => describe(cells[cell])));
    }
    drag = null;
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onwheel = (event) => {
    event.preventDefault();
    zoom(-Math.sign(event.deltaY) * 0.12);
  };
  canvas.onkeydown = (event) => {
    const arrow = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    if (event.key === "Home") view.reset();
    if (event.key === "Escape") select(view, [], null, []);
    zoom({ "+": 0.2, "-": -0.2 }[event.key] ?? 0);
    move(...(arrow ?? [0, 0]), event.shiftKey);
  };
}

document.title = byId("title").textContent = data.title;
byId("counts").textContent = [[3, "solids"], [2, "faces"], [1, "edges"], [0, "vertices"]]
  .map(([dim, name]) => `${cells.filter((cell) => cell.dim === dim).length} ${name}`)
  .join(", ");
try {
  const view = new View(byId("view"), data);
  if (data.paints) byId("colour").prepend(new Option("the file's colours", "file", true, true));
  byId("air").oninput = () => restyle(view);
  byId("colour").oninput = () => {
    fillLists(view);
    restyle(view);
  };
  for (const id of ["explode", "axis", "cut"]) byId(id).oninput = () => reposition(view);
  byId("filter").oninput = () => fillLists(view);
  onresize = () => view.draw();
  fillLists(view);
  followPointer(view);
  if (data.stages.length) offerStages(view);
  restyle(view);
} catch (error) {
  byId("details").replaceChildren(element("h2", "", "No picture"), element("p", "", error.message));
}
