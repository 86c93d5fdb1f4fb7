// A widget in a page of its own, or in a frame of the site or of a deck.

const exported = JSON.parse(document.getElementById("run").textContent);

// On its own it keeps the keys, wherever the reader clicks. In a frame it sets the height, and takes the site's colours.
function standInPage(widget) {
  const page = document.documentElement;
  if (!window.frameElement) {
    page.addEventListener("click", () => document.activeElement === document.body && widget.focus());
    return widget.focus();
  }
  function followTheSite() {
    const site = parent.getComputedStyle(parent.document.body);
    page.style.setProperty("--jp-layout-color0", site.getPropertyValue("--color-background-primary").trim() || "#fff");
    page.style.setProperty("--jp-ui-font-color0", site.getPropertyValue("--color-foreground-primary").trim() || "#1f2933");
  }
  document.body.style.margin = 0;
  new ResizeObserver(() => (frameElement.style.height = `${document.body.offsetHeight + 2}px`)).observe(document.body);
  new MutationObserver(followTheSite).observe(parent.document.body, { attributes: true });
  parent.matchMedia("(prefers-color-scheme: dark)").addEventListener("change", followTheSite);
  followTheSite();
}
