/**
 * The attributes that GraphiQL's markup lacks for screen readers and keyboards, by selector. Null removes an attribute.
 */
const ATTRIBUTES: Record<string, Record<string, string | null>> = {
  ".CodeMirror textarea": { "aria-label": "Editor" },
  ".CodeMirror-scroll": { tabindex: "0" },
  // Each tab holds two buttons, which the `tab` role would hide. Without the roles, both can be reached.
  ".graphiql-tabs": { role: null, "aria-orientation": null },
  ".graphiql-tab": { role: null, "aria-selected": null },
};

export function fixAccessibility(root: HTMLElement): void {
  new MutationObserver(() => {
    for (const [selector, attributes] of Object.entries(ATTRIBUTES)) {
      for (const element of root.querySelectorAll(selector)) {
        for (const [name, value] of Object.entries(attributes)) {
          if (value === null) element.removeAttribute(name);
          else element.setAttribute(name, value);
        }
      }
    }
  }).observe(root, { subtree: true, childList: true, attributeFilter: ["aria-selected"] });
}
