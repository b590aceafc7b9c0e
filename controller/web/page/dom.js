// Views describe what they show with h(), and draw() changes only what differs, so a button stays under the finger
// and a field keeps what is being typed. Text only ever becomes text nodes: nothing here parses markup.

const SVG = "http://www.w3.org/2000/svg";
const drawn = new WeakMap();

/** h("p.note", {title: "…"}, "text", [more]). A child that is null or false holds its place and shows nothing. */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const first = children[0];
  const given = first?.constructor === Object && !first.tag ? children.shift() : {};
  const className = [...classes, given.class].filter(Boolean).join(" ");
  return { tag: tag || "div", attributes: { ...given, class: className || null }, children: children.flat(2) };
}

export function draw(parent, children) {
  children.forEach((child, index) => {
    const node = parent.childNodes[index];
    const wanted = child?.tag ? child : child == null || child === false ? "" : String(child);
    if (node && fits(node, wanted)) return update(node, wanted);
    const made = create(parent, wanted);
    update(made, wanted);
    node ? node.replaceWith(made) : parent.append(made);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

function fits(node, wanted) {
  if (!wanted.tag) return node.nodeType === Node.TEXT_NODE;
  const before = drawn.get(node);
  return before?.tag === wanted.tag && before.attributes.key === wanted.attributes.key;
}

function create(parent, wanted) {
  if (!wanted.tag) return document.createTextNode("");
  return document.createElementNS(wanted.tag === "svg" ? SVG : parent.namespaceURI, wanted.tag);
}

function update(node, wanted) {
  if (!wanted.tag) {
    if (node.data !== wanted) node.data = wanted;
    return;
  }
  const before = drawn.get(node);
  if (before === wanted) return;
  const old = before?.attributes ?? {};
  for (const name of Object.keys({ ...old, ...wanted.attributes })) {
    if (wanted.attributes[name] !== old[name]) setAttribute(node, name, wanted.attributes[name]);
  }
  drawn.set(node, wanted);
  draw(node, wanted.children);
}

function setAttribute(node, name, value) {
  if (name === "key") return;
  // A handler that happened to return false would cancel its event.
  if (name.startsWith("on")) node[name] = (event) => void value?.(event);
  else if (value == null || value === false) node.removeAttribute(name);
  else node.setAttribute(name, value === true ? "" : value);
}
