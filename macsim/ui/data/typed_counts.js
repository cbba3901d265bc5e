// Keeps typed counts in localStorage, by date. Only edited boxes are written, as tabs share it.
const KEY = "macsim.typed-counts";
const MOST = 200;

export default function ({ data, setStateValue }) {
  try {
    const stored = JSON.parse(localStorage.getItem(KEY) ?? "{}");
    if (!data.recalled && Object.keys(stored).length) setStateValue("kept", stored);
    if (!Object.keys(data.edited).length) return;
    const filled = Object.entries({ ...stored, ...data.edited }).filter(([, text]) => text);
    localStorage.setItem(KEY, JSON.stringify(Object.fromEntries(filled.sort().slice(-MOST))));
  } catch {
    // With storage blocked, the boxes still last until a reload.
  }
}
