// Writes only over the text that the server has seen, so that no tab undoes another's work.
const KEY = "macsim.pins";

export default function ({ data, setStateValue }) {
  function exchange(mayWrite) {
    let text = data.seen, blocked = false;
    try {
      text = localStorage.getItem(KEY) ?? "";
      if (mayWrite && data.wanted !== null && text === data.seen) {
        if (data.wanted) localStorage.setItem(KEY, data.wanted);
        else localStorage.removeItem(KEY);
        text = data.wanted;
      }
    } catch {
      blocked = true;
    }
    if (text !== data.seen || blocked !== data.blocked) setStateValue("found", { text, blocked });
  }

  exchange(true);
  // Streamlit calls this function again with new data, and cleans up only on unmounting.
  window.onstorage = (event) => (event.key ?? KEY) === KEY && exchange(false);
  return () => (window.onstorage = null);
}
