import { setUpFuseView } from "./fuse-view.js";
import { setUpScenarioView } from "./scenario-view.js";
import { byId } from "./job-panel.js";

const [fuseView, scenarioView] = ["fuse-view", "scenario-view"].map((id) => byId(id, HTMLElement));
let hasSimulated = false;

function showView(): void {
  const hash = location.hash === "#scenario" ? "#scenario" : "#fuse";
  fuseView.hidden = hash !== "#fuse";
  scenarioView.hidden = hash !== "#scenario";
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a"))
    link.ariaCurrent = String(link.hash === hash);
  if (scenarioView.hidden || hasSimulated) return;
  hasSimulated = true;
  setUpScenarioView(scenarioView);
}

setUpFuseView(fuseView);
onhashchange = showView;
showView();
