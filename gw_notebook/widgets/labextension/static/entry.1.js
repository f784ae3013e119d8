// A JupyterLab extension that is one rule of static/style.css, for pages on which no widget has
// brought that yet: see reopening.py. It has the form of a built extension, so it needs no build.
// Browsers keep this file for good, so a change needs a new number in its name.
window._JUPYTERLAB ??= {};
window._JUPYTERLAB.gw_notebook = {
  init() {},
  get: async () => () => {
    const style = document.head.appendChild(document.createElement("style"));
    style.textContent = `.jp-OutputArea-child:has(img[src*="AAAAE3RFWHRDb21tZW50AGd3X25vdGVib29r"]) + .jp-OutputArea-child > .jupyter-widgets:not(:has(*)) { display: none; }`;
    return {};
  },
};
