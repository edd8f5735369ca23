// A click on a download waits for the page to catch up. Leaving a text box starts a run, and until
// that has drawn the button again, its file is the one from before the text was typed.
window.holdsDownloads ??= (() => {
  const TEXT_BOX = '[data-testid="stTextArea"], [data-testid="stTextInput"], [data-testid="stNumberInput"]';
  const BUTTON = '[data-testid="stDownloadButton"] button';
  const STATE = "data-test-script-state", LOOK_MS = 50, IDLE_LOOKS = 3;
  const START_MS = 5000; // text that was typed and taken back starts no run
  const isRunning = () => !document.querySelector(`[${STATE}="notRunning"]`);
  const waiting = new Set();
  let isTyped = false;

  new MutationObserver(() => (isTyped &&= !isRunning())).observe(document.body, { subtree: true, attributeFilter: [STATE] });
  document.addEventListener("input", ({ target }) => (isTyped ||= Boolean(target.closest(TEXT_BOX))), true);

  async function clickLater(place) {
    const start = Date.now(), find = () => document.querySelector(`.${CSS.escape(place)} ${BUTTON}`);
    waiting.add(place);
    find().style.cursor = "progress";
    for (let idle = 0; idle < IDLE_LOOKS; idle = isTyped || isRunning() ? 0 : idle + 1) {
      await new Promise((resume) => setTimeout(resume, LOOK_MS));
      if (Date.now() - start > START_MS && !isRunning()) isTyped = false;
    }
    waiting.delete(place);
    find()?.style.removeProperty("cursor");
    find()?.click();
  }

  document.addEventListener("click", (event) => {
    const holder = event.target.closest(BUTTON)?.closest('[class*="st-key-download-"]');
    if (!holder) return;
    const place = [...holder.classList].find((name) => name.startsWith("st-key-download-"));
    if (!isTyped && !waiting.has(place) && !(isRunning() && holder.dataset.stale === "true")) return;
    event.stopPropagation();
    if (!waiting.has(place)) clickLater(place);
  }, true);
  return true;
})();
