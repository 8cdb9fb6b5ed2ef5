// Uses the page as a person would, and leaves what it saw in the element `seen`.

const get = (id) => document.getElementById(id);
const canvas = get("view");
const box = canvas.getBoundingClientRect();
const seen = {};

function pixels() {
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const rgba = copy.getImageData(0, 0, canvas.width, canvas.height).data;
  const counts = { drawn: 0, marked: 0, green: 0, sum: 0 };
  for (let at = 0; at < rgba.length; at += 4) {
    const [red, green, blue] = rgba.subarray(at, at + 3);
    counts.drawn += red < 235 || blue < 235;
    counts.marked += red > 140 && green > 0.65 * red && blue < 0.3 * red;
    counts.green += green > red + 20 && green > blue + 8;
    counts.sum += red + green + blue;
  }
  return counts;
}

function set(id, value) {
  get(id).value = value;
  get(id).dispatchEvent(new Event("input"));
  return pixels();
}

function drag(from, to) {
  const place = ([x, y]) => ({ clientX: box.left + box.width / 2 + x, clientY: box.top + box.height / 2 + y, bubbles: true });
  canvas.dispatchEvent(new PointerEvent("pointerdown", place(from)));
  canvas.dispatchEvent(new PointerEvent("pointermove", place(to)));
  canvas.dispatchEvent(new PointerEvent("pointerup", place(to)));
  return get("details").innerText;
}

seen.names = [...document.querySelectorAll("#features .name")].map((name) => name.textContent);
seen.injected = document.querySelectorAll("img").length;
seen.start = pixels();
seen.clicked = drag([0, 100], [0, 100]);
seen.missed = drag([-box.width / 2 + 3, 0], [-box.width / 2 + 3, 0]);
seen.solid = set("air", "solid");
seen.exploded = set("explode", 1);
set("explode", 0);
seen.cut = set("axis", "1");
seen.nature = set("colour", "nature");
set("colour", "owner");
set("axis", "");
document.querySelector("#features input").click();
seen.hidden = pixels();
document.querySelector("#features input").click();
document.querySelector("#interactions button").click();
seen.interaction = { ...pixels(), text: get("details").innerText };
document.querySelector("#interactions button").click();
drag([0, 0], [120, 40]);
seen.orbited = pixels();
canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "Home" }));
seen.home = pixels();
seen.requests = performance.getEntriesByType("resource").length;
document.body.append(Object.assign(document.createElement("pre"), { id: "seen", textContent: JSON.stringify(seen) }));
