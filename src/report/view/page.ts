import type uPlot from "uplot";
import type { Finding, FindingCode } from "../../core/findings.js";
import type { Panel, Report, Section, Table, Verdict } from "../report.js";
import { drawChart } from "./chart.js";
import { element } from "./dom.js";
import { Link } from "./link.js";
import { drawPlan } from "./plan.js";

const FINDING_NAMES: Partial<Record<FindingCode, string>> = { "bad-rows": "bad rows", unobservable: "not known" };

function findingList(findings: readonly Finding[]): HTMLElement {
  const items = findings.map(({ code, message }) =>
    element("li", "", element("span", "tag", FINDING_NAMES[code] ?? code), element("span", "", message)),
  );
  return element("ul", "findings", ...items);
}

function verdictBox({ tone, headline, detail }: Verdict, findings: readonly Finding[]): HTMLElement {
  const list = findings.length ? [findingList(findings)] : [];
  return element("div", `verdict ${tone}`, element("strong", "", headline), element("p", "", detail), ...list);
}

function heading({ title, subtitle, verdict, findings, figures }: Report): HTMLElement[] {
  const tiles = figures.map(({ label, value }) =>
    element("div", "", element("dt", "", label), element("dd", "", value)),
  );
  return [
    element("header", "", element("h1", "", title), element("p", "", subtitle)),
    ...(verdict ? [verdictBox(verdict, findings)] : []),
    element("dl", "figures", ...tiles),
  ];
}

function tableOf({ head, rows, prose }: Table): HTMLElement {
  const line = (tag: "th" | "td", cells: string[]): HTMLElement =>
    element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  return element("table", prose ? "prose" : "", line("th", head), ...rows.map((cells) => line("td", cells)));
}

/** The charts and plans of one page. They are drawn once all are in it, when their widths and ranges are known. */
class Plots {
  private readonly links = new Map<string, Link>();
  private readonly waiting: (() => void)[] = [];
  private readonly drawn = new Map<Element, uPlot>();
  private readonly dark = matchMedia("(prefers-color-scheme: dark)");
  private readonly resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const plot = this.drawn.get(target);
      if (plot && target.clientWidth && plot.width !== target.clientWidth)
        requestAnimationFrame(() => plot.setSize({ width: target.clientWidth, height: plot.height }));
    }
  });

  bodyOf(panel: Panel): HTMLElement {
    if (panel.kind === "table") return element("div", "scrolls", tableOf(panel));
    if (panel.kind === "listing") return element("pre", "scrolls", panel.text);
    const host = element("div", panel.kind);
    const axis = panel.kind === "chart" ? panel.x.label : (panel.follows ?? panel.title);
    const link = this.links.get(axis) ?? new Link();
    this.links.set(axis, link);
    if (panel.kind === "chart") for (const { x } of panel.traces) link.cover(x);
    this.waiting.push(() => {
      this.drawn.set(host, panel.kind === "chart" ? drawChart(host, panel, link) : drawPlan(host, panel, link));
      this.resizes.observe(host);
    });
    return host;
  }

  draw(): void {
    for (const draw of this.waiting) draw();
    this.dark.onchange = () => this.drawn.forEach((plot) => plot.redraw());
  }

  remove(): void {
    this.dark.onchange = null;
    this.resizes.disconnect();
    this.drawn.forEach((plot) => plot.destroy());
  }
}

/** Each panel's class, in a grid of two columns. One that would be alone in its row takes all of it. */
function shapesOf(panels: readonly Panel[]): string[] {
  const isWide = (panel: Panel | undefined): boolean => !panel || (panel.kind !== "plan" && panel.wide === true);
  let cells = 0;
  return panels.map((panel, i) => {
    if (isWide(panel) || (cells % 2 === 0 && isWide(panels[i + 1]))) return "wide";
    const isTall = panel.kind === "plan" && panel.tall && !isWide(panels[i + 2]);
    cells += isTall ? 2 : 1;
    return isTall ? "tall" : "";
  });
}

function sectionOf({ title, note, panels, abreast }: Section, plots: Plots): HTMLElement {
  const shapes = abreast ? [] : shapesOf(panels);
  const cards = panels.map((panel, i) =>
    element("figure", shapes[i] ?? "", element("figcaption", "", panel.title), plots.bodyOf(panel)),
  );
  const notes = note ? [element("p", "note", note)] : [];
  return element(
    "section",
    "",
    element("h2", "", title),
    ...notes,
    element("div", abreast ? "panels abreast" : "panels", ...cards),
  );
}

/** Fills `host` with a report. Returns what takes it away again. */
export function showReport(host: HTMLElement, report: Report): () => void {
  const plots = new Plots();
  const sections = report.sections.filter(({ panels }) => panels.length).map((section) => sectionOf(section, plots));
  const help = "Drag across a chart to zoom, and double-click to see all again. Click a legend to hide a line.";
  host.replaceChildren(...heading(report), ...sections, element("footer", "", `${help} Made with lienav.`));
  plots.draw();
  return () => {
    plots.remove();
    host.replaceChildren();
  };
}
