/** Builds elements. Strings become text nodes, so nothing from the user's file is ever read as HTML. */

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, tooltip: string, onClick: () => void): HTMLButtonElement {
  const made = document.createElement("button");
  made.textContent = label;
  made.title = tooltip;
  made.onclick = onClick;
  return made;
}

/** Like `replaceChildren`, but children that stay are not detached, so scrolling and focus survive. */
export function setChildren(parent: HTMLElement, children: Element[]): void {
  const wanted = new Set(children);
  for (const child of Array.from(parent.children)) {
    if (!wanted.has(child)) child.remove();
  }
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}
