const PATIENCE_MS = 1000;
const QUIET_MS = 200;

// Streamlit sends all that changes in one moment together, and would run only our fragment for it.
if (window.macsimLastInput === undefined) {
  window.macsimLastInput = -Infinity;
  for (const type of ["keydown", "keyup", "pointerdown", "pointerup"]) {
    addEventListener(type, () => (window.macsimLastInput = performance.now()), true);
  }
}

// Nor should a reply cross a change of page, which a click may have begun.
function whenQuiet(act, quiet) {
  const since = performance.now() - window.macsimLastInput;
  const isRunning = !document.querySelector("[data-test-script-state=notRunning]");
  if (since > (isRunning ? 3 * PATIENCE_MS : quiet)) act();
  else window.macsimReply = setTimeout(whenQuiet, 50, act, quiet);
}

// Writes only over the text that the server has seen, so that no tab undoes another's work.
function exchange(key, { seen, wanted }, mayWrite) {
  let text = seen;
  try {
    text = localStorage.getItem(key) ?? "";
    if (mayWrite && wanted !== null && text === seen) {
      if (wanted) localStorage.setItem(key, wanted);
      else localStorage.removeItem(key);
      text = wanted;
    }
    return { text, blocked: false };
  } catch {
    return { text, blocked: true };
  }
}

export default function ({ data, setStateValue }) {
  function exchangeAll(mayWrite) {
    const found = Object.keys(data).map((key) => [key, exchange(key, data[key], mayWrite)]);
    const isNews = ([key, now]) => now.text !== data[key].seen || now.blocked !== data[key].blocked;
    const news = found.filter(isNews);
    const reply = () => setStateValue("found", Object.fromEntries(found));
    clearTimeout(window.macsimReply);
    // A reply runs a fragment, and after a slider's move that would hold up the new chart.
    const canWait = ([key, now]) => data[key].patient && now.text === data[key].wanted;
    if (!news.every(canWait)) whenQuiet(reply, QUIET_MS);
    else if (news.length) window.macsimReply = setTimeout(whenQuiet, PATIENCE_MS, reply, PATIENCE_MS);
  }

  exchangeAll(true);
  // Streamlit calls this function again with new data, and cleans up only on unmounting.
  window.onstorage = () => exchangeAll(false);
  return () => (window.onstorage = null);
}
