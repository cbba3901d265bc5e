// Tells the server whether the window is a phone's, and smooths over Streamlit's redraws.
const NARROW = matchMedia("(max-width: 767px)");
const CHART = ".st-key-first-screen [data-testid=stPlotlyChart]";

// Streamlit replaces its elements, and a live region speaks only if it outlasts its text.
function answerAnnouncer() {
  const region = Object.assign(document.createElement("div"), { id: "announcer", role: "status" });
  document.body.append(region);
  return () => {
    const answer = document.querySelector("p.macsim.lead")?.textContent ?? "";
    if (answer && answer !== region.textContent) region.textContent = answer;
  };
}

// Streamlit takes a chart down before it draws the next. The old drawing stands in meanwhile.
function chartKeeper() {
  const holder = Object.assign(document.createElement("div"), { id: "old-chart", inert: true });
  const standIn = holder.attachShadow({ mode: "closed" });
  document.body.append(holder);
  let layers = [];
  return () => {
    const chart = document.querySelector(CHART);
    if (!chart || chart.querySelector(".trace")) {
      layers = [...(chart?.querySelectorAll(".main-svg") ?? [])];
      standIn.replaceChildren();
    } else if (layers.length && !layers[0].isConnected) {
      const { left, top } = chart.getBoundingClientRect();
      for (const layer of layers) layer.style.cssText = `position:fixed;left:${left}px;top:${top}px`;
      standIn.append(...layers);
    }
  };
}

// A number box would take 2.000 for 2, though much of Europe means two thousand by it.
function refuseDottedThousands(event) {
  const box = event.target;
  if (box.type !== "number" || (event.type === "keydown" && event.key !== "Enter")) return;
  const isDoubtful = box.step % 1 === 0 && /^[1-9]\d{0,2}\.\d{3}$/.test(box.value);
  const advice = window.macsimAdvice.replace("#", box.value.replace(".", ""));
  box.setCustomValidity(isDoubtful ? advice : "");
  if (!isDoubtful) return;
  event.stopPropagation();
  setTimeout(() => box.reportValidity());
}

function watchRedraws() {
  if (document.getElementById("announcer")) return;
  for (const type of ["keydown", "focusout"]) addEventListener(type, refuseDottedThousands, true);
  const reactions = [answerAnnouncer(), chartKeeper()];
  new MutationObserver(() => reactions.forEach((react) => react())).observe(
    document.getElementById("root"),
    { childList: true, subtree: true },
  );
}

export default function ({ data, setStateValue }) {
  document.documentElement.lang = data.language;
  window.macsimAdvice = data.advice;
  if (data.cookie && data.cookie !== window.macsimCookie) document.cookie = data.cookie;
  window.macsimCookie = data.cookie;
  watchRedraws();
  NARROW.onchange = () => NARROW.matches !== data.narrow && setStateValue("narrow", NARROW.matches);
  NARROW.onchange();
}
