import { ESTIMATOR_TITLES } from "../config/choices.js";
import { INPUT_FORMATS } from "../io/formats/list.js";
import type { Upload } from "./messages.js";
import { droppedUploads, sampleUploads, uploadOf } from "./uploads.js";
import { JobPanel, byId } from "./job-panel.js";

export function setUpFuseView(view: HTMLElement): void {
  const panel = new JobPanel(view);
  const [chooser, settings] = ["files", "settings"].map((id) => byId(id, HTMLInputElement));
  const [platform, estimator] = ["platform", "estimator"].map((id) => byId(id, HTMLSelectElement));
  const [choose, sample, again] = ["choose", "sample", "again"].map((id) => byId(id, HTMLButtonElement));
  for (const [type, title] of Object.entries(ESTIMATOR_TITLES))
    estimator.add(new Option(title, type, type === "smoother", type === "smoother"));
  byId("formats", HTMLElement).textContent = INPUT_FORMATS.map(({ title }) => title).join(", ");
  let uploads: Upload[] = [];

  const fuse = (): void => {
    const given = settings.value.split(";").flatMap((setting) => setting.trim() || []);
    const set = [`estimator.type=${estimator.value}`, ...given];
    panel.start({ kind: "fuse", uploads, platform: platform.value === "car" ? "car" : "any", set });
  };
  const take = (chosen: Upload[]): void => {
    if (!chosen.length) return;
    uploads = chosen;
    again.disabled = false;
    fuse();
  };
  const refuse = (error: Error): void => panel.fail(`Cannot read the files: ${error.message}.`);

  choose.onclick = () => chooser.click();
  chooser.onchange = () => {
    take(Array.from(chooser.files ?? [], uploadOf));
    // So that choosing the same files again counts as a change.
    chooser.value = "";
  };
  sample.onclick = () => sampleUploads().then(take, refuse);
  view.onsubmit = (event) => {
    event.preventDefault();
    fuse();
  };
  // Anywhere on the page, since a browser would otherwise leave it to open the file.
  document.ondragover = (event) => {
    event.preventDefault();
    view.classList.add("dragging");
  };
  document.ondragleave = () => view.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    view.classList.remove("dragging");
    location.hash = "fuse";
    if (event.dataTransfer) droppedUploads(event.dataTransfer).then(take, refuse);
  };
}
